-- Each date on which a user type lacks half hours, between its first and last readings.
-- Law: Schedule 16 ¶43
-- Key: scenario, user_type, settlement_date
-- When: history_files
with present as (
    select scenario, user_type, settlement_date, count(*) as half_hours from half_hourly_load
    group by scenario, user_type, settlement_date
),

spans as (
    select scenario, user_type, min(settlement_date) as first_date, max(settlement_date) as last_date from present
    group by scenario, user_type
),

day_lengths as (
    select settlement_date, count(*) as half_hours
    from half_hours_between((select min(first_date) from spans), (select max(last_date) from spans))
    group by settlement_date
),

-- A year with no readings at all was not supplied, and is not a gap.
supplied_years as (
    select distinct scenario, user_type, charging_year_of(settlement_date) as start_year from present
),

expected as (
    select
        spans.scenario, spans.user_type, day_lengths.settlement_date, day_lengths.half_hours,
        charging_year_of(day_lengths.settlement_date) as start_year
    from spans
    join day_lengths on day_lengths.settlement_date between spans.first_date and spans.last_date
)

select
    scenario,
    user_type,
    start_year,
    settlement_date,
    expected.half_hours - coalesce(present.half_hours, 0) as missing_half_hours
from expected
join supplied_years using (scenario, user_type, start_year)
left join present using (scenario, user_type, settlement_date)
where missing_half_hours > 0
