-- How far each capacity or fixed charge moves, in pence a day, for £1/kW/year of cost at a network level.
-- Law: Schedule 16 ¶78-83
-- Key: scenario, user_type, level, component
with aggregated_mpans as (
    select
        scenario,
        fsum(load_coefficients.chargeable_kw) / fsum(volumes.mpans) as kw_per_mpan
    from load_coefficients
    join user_type_volumes as volumes using (scenario, user_type)
    join user_types using (user_type)
    where user_types.metering = 'aggregated' and not user_types.is_generation
    group by scenario
),

-- ¶81-82: site-specific users pay these costs by the kVA, and aggregated users by the MPAN.
standing_components as (
    select
        user_type,
        component
    from user_type_components
    join user_types using (user_type)
    join components using (component)
    where components.charge = if(user_types.metering = 'aggregated', 'fixed', 'capacity')
)

select
    scenario,
    user_type,
    level,
    standing_components.component,
    if(
        standing_components.component = 'fixed', aggregated_mpans.kw_per_mpan / parameters.power_factor, 1
    ) as charged_kva,  -- ¶83: for a fixed charge, the kVA of the average aggregated MPAN.
    100 / charging_years.days * network_use.active_use * network_use.standing_charge_factor
    * parameters.power_factor / (1 + level_loads.diversity_allowance) * charged_kva as weight
from network_use
join standing_components using (user_type)
join level_loads using (scenario, level)
join aggregated_mpans using (scenario)
join charging_years using (scenario)
join parameters using (scenario)
where network_use.standing_charge_factor > 0
