-- What each rounded rate raises towards the target. At the five higher boundaries only the pass-through adders count.
-- Law: Schedule 16 ¶89-90A
-- Key: scenario, tariff, component
with counted_rates as (
    select
        scenario,
        tariff,
        component,
        volumes.quantity,
        if(volumes.is_higher, coalesce(adders.pass_through_p_per_day, 0), rates.rate) as rate,
        if(volumes.is_higher, 0, 1) as roundings,
        0 as adjustment
    from tariff_volumes as volumes
    join year_rules using (scenario)
    left join rates using (scenario, tariff, component)
    left join pass_through_adders as adders using (scenario, user_type, component)
    where not year_rules.profile_classes
    union all
    -- Before 2021/22 a rate could be rounded twice, and could have a one-off adjustment on top of the target.
    select scenario, tariff, component, quantity, unadjusted_rate, roundings, rate - unadjusted_rate
    from tariff_volumes
    join original_rates using (scenario, tariff, component)
)

select
    scenario,
    tariff,
    component,
    revenue_gbp(rate, quantity, is_daily, days) as raised_gbp,  -- Before any one-off adjustment.
    -- Half a last digit for each time that the rate is rounded.
    revenue_gbp(0.5 * roundings / pow(10, decimals), abs(quantity), is_daily, days) as rounding_limit_gbp,
    revenue_gbp(adjustment, quantity, is_daily, days) as adjustment_gbp
from counted_rates
join components using (component)
join charging_years using (scenario)
