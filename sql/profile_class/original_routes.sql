-- Before 2021/22, the share of a user's load that passes through a level, where it is not the level's usual share.
-- An empty share means the usual one.
-- Law: original Schedule 16 ¶62, 89; the details follow f20/power-models
-- Key: scenario, user_type, level
-- When: profile_classes
-- If idle: scenario integer, user_type varchar, level varchar, active_share integer, reactive_share integer
select
    scenario,
    user_type,
    levels.level,
    -- No load of an HV substation is transformed directly from 132kV.
    if(user_types.supply = 'HV Sub', if(levels.route = 'direct', 0, 1), null) as active_share,
    case
        when not (user_types.is_generation and year_rules.first_model) then active_share
        -- The first model counted both routes in full for generation, but left out an HV substation's own level.
        when user_types.supply = 'HV Sub' and levels.level = 'EHV/HV' then 0
        else 1
    end as reactive_share
from user_types_of_year
join year_rules using (scenario)
join user_types using (user_type)
cross join levels
where user_types.supply = 'HV Sub' or (user_types.is_generation and year_rules.first_model)
