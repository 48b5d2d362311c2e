-- Last year's rates: those on record, or else those that last year's inputs give.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, tariff, component
-- When: recorded_rates, recalculated_rates
with recorded as (
    select scenario, year, tariff, component, rate from recorded_rates
    where is_last_year
),

methods as (
    select distinct scenario, matching_method from recalculated_rates
)

select
    scenario,
    tariff,
    component,
    recorded.rate,
    -- Rates that come with no inputs are taken to have been matched as this year's are.
    coalesce(earlier_issues.matching_method, methods.matching_method, charging_years.matching_method) as matching_method
from recorded
join charging_years using (scenario)
left join earlier_issues using (scenario, year)
left join methods using (scenario)
union all
select scenario, tariff, component, rate, matching_method from recalculated_rates
anti join recorded using (scenario)
