-- Each network level's asset cost and annuity, for one kW at system peak.
-- Law: Schedule 16 ¶57-60
-- Key: scenario, level
with gsp as (
    select
        scenario,
        diversity_allowance
    from level_factors
    where level = 'GSP'
),

-- ¶60: the model's MW are at the GSP; less leaves each level, after diversity and losses.
exit_flows as (
    select
        scenario,
        level,
        coalesce(network_levels.asset_cost_gbp, 0) * asset_scaling.scaling_factor as scaled_cost_gbp,
        1000 * parameters.network_model_mw / (1 + gsp.diversity_allowance)
        / level_factors.loss_factor * level_factors.route_share as flow_kw,
        annuity_factor(parameters.rate_of_return, parameters.annuity_years) as annuity_factor
    from network_levels
    join level_factors using (scenario, level)
    join gsp using (scenario)
    join parameters using (scenario)
    join asset_scaling using (scenario)
)

select
    scenario,
    level,
    annuity_factor,  -- ¶57
    flow_kw,  -- What leaves the level at system peak. An unused route has 0.
    if(flow_kw > 0, scaled_cost_gbp / flow_kw, 0) as asset_gbp_per_kw,  -- ¶59
    asset_gbp_per_kw * annuity_factor as asset_annuity_gbp_per_kw_year  -- ¶57, 59
from exit_flows
