-- Each user type's average weekday load in winter and in summer, over its latest year of history in use.
-- Law: Schedule 16 ¶42
-- Key: scenario, season, user_type, hour
-- When: history_files
with latest_years as (
    select scenario, user_type, max(start_year) as start_year from averaged_years
    group by scenario, user_type
)

select
    scenario,
    if(month(loads.settlement_date) in (6, 7, 8), 'summer', 'winter') as season,
    user_type,
    (loads.settlement_period - 0.5) / 2 as hour,  -- The clocks never change on a weekday.
    100 * fsum(2 * loads.kwh / yearly.maximum_kw) / count(*) as percent_of_maximum
from half_hourly_load as loads
join latest_years using (scenario, user_type, start_year)
join yearly_load_factors as yearly using (scenario, user_type, start_year)
where isodow(loads.settlement_date) <= 5 and month(loads.settlement_date) in (11, 12, 1, 2, 6, 7, 8)
group by scenario, season, user_type, loads.settlement_period
