-- Each rate of the year being set beside last year's. A new band is set against its user type's rate, and
-- a new tariff against its main predecessor's. A rate with nothing to compare has no earlier rate.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, tariff_position, component_position
with years as (
    select scenario, year, run, lag(run) over (partition by scenario order by year) as previous_run from review_runs
    where is_year
),

runs as (
    select scenario, run, previous_run from years
    semi join scenarios using (scenario, year)
)

select
    scenario,
    tariff,
    component,
    earlier.listed_as as earlier_tariff,
    earlier.rate as earlier_rate,
    later.rate,
    round(later.rate - earlier.rate, 9) as change,
    100 * (later.rate / nullif(earlier.rate, 0) - 1) as change_percent,  -- Empty from zero.
    tariff_list.position as tariff_position,
    components.position as component_position
from runs
join review_rates as later using (scenario, run)
left join
    (select * rename (run as previous_run) from comparable_rates) as earlier
    using (scenario, previous_run, tariff, component, scheme)
join tariff_list using (tariff)
join components using (component)
