-- What each rounded rate raises towards the target. At the five higher boundaries only the pass-through adders count.
-- Law: Schedule 16 ¶89-90A
-- Key: scenario, tariff, component
select
    scenario,
    tariff,
    component,
    revenue_gbp(
        if(volumes.is_higher, coalesce(adders.pass_through_p_per_day, 0), rates.rate),
        volumes.quantity, components.is_daily, charging_years.days
    ) as raised_gbp,
    revenue_gbp(
        if(volumes.is_higher, 0, 0.5 / pow(10, components.decimals)),
        abs(volumes.quantity), components.is_daily, charging_years.days
    ) as rounding_limit_gbp  -- Half a last digit on this rate.
from tariff_volumes as volumes
join components using (component)
join charging_years using (scenario)
left join rates using (scenario, tariff, component)
left join pass_through_adders as adders using (scenario, user_type, component)
