-- The rates of earlier years as they were published. The study's previous_tariffs outrank last year's issue.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, year, tariff, component
-- When: previous_tariffs, issued_rates
with given_rates as (
    select scenario, tariff, component, rate
    from previous_tariffs
    unpivot (
        rate for component in (unit_rate_1, unit_rate_2, unit_rate_3, fixed, capacity, exceeded_capacity, reactive)
    )
),

last_years as (
    select scenario, year_name(year(start_date) - 1) as year from year_rules
),

given as (
    select scenario, last_years.year, tariff, component, given_rates.rate from given_rates
    join last_years using (scenario)
    join tariff_list using (tariff)
    semi join user_type_components using (user_type, component)
),

rates_on_record as (
    select scenario, year, tariff, component, rate, true as is_given from given
    union all
    select scenario, year, tariff, component, rate, false from issued_rates
    anti join given using (scenario, year)
)

select
    scenario,
    records.year,
    records.tariff,
    records.component,
    records.rate,
    records.is_given,  -- False for an issue's rate.
    if(records.is_given, 'the study''s table of previous tariffs', earlier_issues.title) as source,
    records.year = last_years.year as is_last_year
from rates_on_record as records
left join earlier_issues using (scenario, year)
join last_years using (scenario)
