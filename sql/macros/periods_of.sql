-- The settlement periods of a stretch of readings, to unnest beside its amounts.
create or replace macro periods_of(first_period, period_count) as range(first_period, first_period + period_count)
