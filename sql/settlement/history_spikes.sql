-- Half hours over twice both their neighbours, and above the year's 99.9th percentile.
-- One bad reading at the maximum moves both factors.
-- Law: Schedule 16 ¶42
-- Key: scenario, user_type, settlement_date, settlement_period
-- When: history_files
with percentiles as (
    select scenario, user_type, start_year, quantile_cont(kwh, 0.999) as high_kwh from half_hourly_load
    group by scenario, user_type, start_year
),

high_loads as (
    select scenario, user_type, loads.settlement_date, loads.settlement_period, loads.kwh
    from half_hourly_load as loads
    join percentiles using (scenario, user_type, start_year)
    where loads.kwh > percentiles.high_kwh
),

nearby as (
    select
        scenario,
        user_type,
        settlement_date,
        settlement_period,
        greatest(lag(kwh) over in_turn, lead(kwh) over in_turn) as neighbour_kwh
    from half_hourly_load
    semi join (
        select scenario, user_type, settlement_date + unnest([-1, 0, 1]) as settlement_date from high_loads
    ) as near using (scenario, user_type, settlement_date)
    window in_turn as (partition by scenario, user_type order by settlement_date, settlement_period)
)

select
    scenario,
    user_type,
    settlement_date,
    settlement_period,
    high_loads.kwh,
    nearby.neighbour_kwh  -- The higher of the two.
from high_loads
join nearby using (scenario, user_type, settlement_date, settlement_period)
where high_loads.kwh > 2 * nearby.neighbour_kwh
