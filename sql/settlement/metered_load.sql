-- Active import by user type and half hour, as metered. Unmatched readings have no user type.
-- Law: Schedule 16 ¶42-43
-- Key: scenario, user_type, settlement_date, settlement_period
-- When: history_files
with readings as (
    select
        scenario,
        user_type,
        settlement_date,
        lost_periods,
        unnest(periods_of(first_period, period_count)) as settlement_period,
        unnest(amounts) as amount
    from owned_readings
)

select
    scenario,
    user_type,
    settlement_date,
    settlement_period,
    sum(amount) / 1e6 as kwh,  -- Summed as whole numbers, so that no order of files can change it.
    min(amount) < 0 as has_negative_reading
from readings
where is_kept(lost_periods, settlement_period)
group by scenario, user_type, settlement_date, settlement_period
