-- Active import by user type and half hour, as metered. Unmatched readings have no user type.
-- Law: Schedule 16 ¶42-43
-- Key: scenario, user_type, settlement_date, settlement_period
-- When: history_files
with stretches as not materialized (
    select
        scenario,
        user_type,
        settlement_date,
        first_period,
        period_count,
        lost_periods,
        amounts,
        first_period = 1 and period_count = 48 and lost_periods = 0 and list_min(amounts) >= 0 as is_plain_day
    from owned_readings
),

-- Nearly every stretch is a plain day. Adding those together first leaves little to unpack.
merged as (
    select scenario, user_type, settlement_date, first_period, period_count, lost_periods, amounts from stretches
    where not is_plain_day
    union all
    select scenario, user_type, settlement_date, 1, 48, 0, sums_of_48(amounts) from stretches
    where is_plain_day
    group by scenario, user_type, settlement_date
),

readings as (
    select
        scenario,
        user_type,
        settlement_date,
        lost_periods,
        unnest(periods_of(first_period, period_count)) as settlement_period,
        unnest(amounts) as amount
    from merged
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
