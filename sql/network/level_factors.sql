-- Each network level's loss factor, its share of the load, and the diversity above it.
-- Law: Schedule 16 ¶60, 78
-- Key: scenario, level
with diversities as (
    select
        network_levels.scenario,
        levels.level,
        product(1 + coalesce(network_levels.diversity, 0) order by above.position) - 1 as diversity_allowance
    from levels
    join levels as lowest on levels.diversity_level = lowest.level
    join levels as above on lowest.position >= above.position and above.level = above.diversity_level
    join network_levels on above.level = network_levels.level
    group by network_levels.scenario, levels.level
)

select
    own.scenario,
    own.level,
    coalesce(nullif(losses.loss_factor, 0), 1) as loss_factor,  -- 1 at a level that the area does not have.
    case levels.route
        when 'direct' then parameters.direct_132kv_hv_share
        when 'through EHV' then 1 - parameters.direct_132kv_hv_share
        else 1
    end as route_share,  -- The share of the load that passes through this level.
    diversities.diversity_allowance,  -- Empty at LV circuits, where level_loads finds it.
    coalesce(own.kvar_per_kva, 0) as kvar_per_kva
from network_levels as own
join levels on own.level = levels.level
join parameters on own.scenario = parameters.scenario
join network_levels as losses on own.scenario = losses.scenario and levels.loss_level = losses.level
left join diversities on own.scenario = diversities.scenario and own.level = diversities.level
