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
    join levels as own on supplies.own_level = own.level
    join levels as credited on supplies.credited_level = credited.level
    join levels on own.position >= levels.position
    left join standing_charge_factors as factors
        on user_types.user_type = factors.user_type and levels.level = factors.level
)

select
    used.scenario,
    reach.user_type,
    reach.level,
    used.route_share * own.loss_factor / used.loss_factor as reactive_use,  -- ¶88: generation as if it were demand.
    if(reach.carries_active_power, reactive_use, 0) as active_use,  -- ¶71: generation earns no credit at its own level.
    reach.factor * if(reach.direct_load_only, parameters.direct_132kv_hv_share, 1) as standing_charge_factor  -- ¶74
from reach
join level_factors as used on reach.level = used.level
join level_factors as own on used.scenario = own.scenario and reach.own_level = own.level
join parameters on used.scenario = parameters.scenario
