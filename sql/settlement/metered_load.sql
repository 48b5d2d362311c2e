-- Active import by user type and half hour, as metered. Unmatched readings have no user type.
-- Law: Schedule 16 ¶42-43
-- Key: scenario, user_type, settlement_date, settlement_period
-- When: history_files
with merged as (
    -- Nearly every stretch is a whole day, of 46 periods or more. Adding those up first leaves little to unpack.
    select
        scenario,
        user_type,
        settlement_date,
        first_period,
        period_count,
        lost_periods,
        bit_or(negative_periods) as negative_periods,
        sums_by_place(amounts)[1:period_count] as amounts
    from owned_readings
    where period_count >= 46
    group by scenario, user_type, settlement_date, first_period, period_count, lost_periods
    union all
    select scenario, user_type, settlement_date, first_period, period_count, lost_periods, negative_periods, amounts
    from owned_readings
    where period_count < 46
),

readings as (
    select
        scenario,
        user_type,
        settlement_date,
        lost_periods,
        negative_periods,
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
    bit_or(negative_periods) & period_mask(settlement_period, 1) != 0 as has_negative_reading
from readings
where is_kept(lost_periods, settlement_period)
group by scenario, user_type, settlement_date, settlement_period
