-- The factor on asset costs before any search for one: the parameter asset_scaling, or else 1.
-- Law: DCP 450
-- Key: scenario
select
    scenario,
    coalesce(parameters.asset_scaling, 1) as scaling_factor,
    (year_rules.scales_assets or parameters.asset_scaling_step is not null)
    and parameters.asset_scaling is null as is_searched,
    coalesce(parameters.asset_scaling_step, 0.01) as search_step
from parameters
join year_rules using (scenario)
