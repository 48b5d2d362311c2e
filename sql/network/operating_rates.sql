-- Yearly operating expenditure for each £ of notional assets.
-- Law: Schedule 16 ¶39, 63-65
-- Key: scenario
with assets as (
    select
        scenario,
        network_unit_costs.asset_gbp_per_kw * level_loads.adjusted_load_kw as value_gbp
    from network_unit_costs
    join level_loads using (scenario, level)
    union all
    select
        scenario,
        service_assets_gbp as value_gbp
    from service_costs
),

totals as (
    select
        scenario,
        fsum(value_gbp) as notional_assets_gbp
    from assets
    group by scenario
)

select
    scenario,
    totals.notional_assets_gbp,  -- ¶63-64
    parameters.direct_costs_gbp + parameters.network_rates_gbp
    + parameters.indirect_costs_gbp * parameters.indirect_cost_share as operating_expenditure_gbp,  -- ¶39
    operating_expenditure_gbp / totals.notional_assets_gbp as operating_rate  -- ¶65
from totals
join parameters using (scenario)
