-- A charging year's name, such as 2019-20.
create or replace macro year_name(start_year) as format('{}-{:02d}', start_year, (start_year + 1) % 100)
