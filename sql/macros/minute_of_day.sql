-- Minutes since midnight of a time written HH:MM, up to 24:00.
create or replace macro minute_of_day(clock_time) as 60 * clock_time[1:2]::integer + clock_time[4:5]::integer
