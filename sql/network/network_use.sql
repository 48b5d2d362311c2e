-- The flow at each network level for one kW at a user's meter, for every level down to the user's own.
-- Law: Schedule 16 ¶62, 70-71, 74, 88
-- Key: scenario, user_type, level
with reach as (
    select
        user_types.user_type,
        levels.level,
        supplies.own_level,
        not user_types.is_generation or levels.position <= credited.position as carries_active_power,
        coalesce(factors.factor, 0) as factor,
        coalesce(factors.direct_load_only, false) as direct_load_only
    from user_types
    join supplies on user_types.supply = supplies.supply
    join levels as lowest on supplies.lowest_level = lowest.level
    join levels as credited on supplies.credited_level = credited.level
    join levels on lowest.position >= levels.position
    left join standing_charge_factors as factors
        on user_types.user_type = factors.user_type and levels.level = factors.level
),

paths as (
    select
        scenario,
        user_type,
        level,
        reach.carries_active_power,
        used.route_share,
        own.loss_factor as own_loss_factor,
        used.loss_factor,
        reach.factor * if(reach.direct_load_only, parameters.direct_132kv_hv_share, 1) as standing_charge_factor
    from user_types_of_year
    join reach using (user_type)
    join level_factors as used using (scenario, level)
    join (select scenario, level as own_level, loss_factor from level_factors) as own using (scenario, own_level)
    join parameters using (scenario)
)

select
    scenario,
    user_type,
    level,
    -- ¶88: for reactive power, generation is treated as if it were demand.
    route_share * own_loss_factor / loss_factor as reactive_use,
    -- ¶71: generation earns no credit at its own level.
    if(carries_active_power, reactive_use, 0) as active_use,
    standing_charge_factor  -- ¶74
from paths
anti join original_routes using (scenario, user_type, level)
union all
-- Before 2021/22, some users' load did not take a level's usual share of the route.
select
    scenario,
    user_type,
    level,
    coalesce(routes.reactive_share, route_share) * own_loss_factor / loss_factor,
    if(carries_active_power, coalesce(routes.active_share, route_share) * own_loss_factor / loss_factor, 0),
    standing_charge_factor
from paths
join original_routes as routes using (scenario, user_type, level)
