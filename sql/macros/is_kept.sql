-- Whether a stretch of readings still supplies a period.
create or replace macro is_kept(lost_periods, settlement_period) as (lost_periods >> (settlement_period - 1)) & 1 = 0
