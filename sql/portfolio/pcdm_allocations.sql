-- Each part's share of the price of a unit that uses the whole network.
-- Law: Schedule 29; original Schedule 16 ¶104-114
-- Key: scenario, run, part
-- When: pcdm_parameters
with part_costs as (
    select
        costs.scenario,
        costs.run,
        pcdm_parts.part,
        fsum(
            costs.amount_gbp * (1 - pcdm_activities.capitalised)
            * if(pcdm_parts.part = 'LV services', costs.services_share, 1 - costs.services_share)
        ) as expensed_gbp,
        fsum(if(pcdm_activities.is_direct, greatest(costs.amount_gbp, 0), 0))
        / fsum(greatest(costs.amount_gbp, 0)) as direct_share
    from pcdm_level_costs as costs
    join pcdm_activities using (activity)
    join pcdm_parts using (level)
    group by costs.scenario, costs.run, pcdm_parts.part
),

expensed_totals as (
    select
        scenario,
        run,
        fsum(expensed_gbp) as expensed_gbp
    from part_costs
    group by scenario, run
),

transmission_exit as (
    select scenario, amount_gbp from pcdm_costs
    where activity = 'Transmission exit' and level = 'total'
),

revenues as (
    select
        scenario,
        connections_income_gbp,
        operating_allowance_gbp
        / (return_allowance_gbp + depreciation_allowance_gbp + operating_allowance_gbp) as operating_weight,
        incentive_revenue_gbp + coalesce(transmission_exit.amount_gbp, 0) as unshared_revenue_gbp,
        revenue_gbp - unshared_revenue_gbp as shared_revenue_gbp
    from pcdm_parameters
    left join transmission_exit using (scenario)
),

prices as (
    select
        scenario,
        run,
        part,
        part_costs.direct_share,
        part_costs.expensed_gbp / expensed_totals.expensed_gbp as opex_share,
        revenues.shared_revenue_gbp
        * (revenues.operating_weight * opex_share + (1 - revenues.operating_weight) * pcdm_drivers.capex_share)
        + revenues.connections_income_gbp * opex_share as part_revenue_gbp,
        part_revenue_gbp / pcdm_drivers.flow_gwh / 10000 as p_per_kwh,
        -- Revenue that no level earns is spread over all the units that enter the network.
        if(part = 'EHV and 132kV', revenues.unshared_revenue_gbp / pcdm_drivers.flow_gwh / 10000, 0)
            as unshared_p_per_kwh
    from part_costs
    join expensed_totals using (scenario, run)
    join pcdm_drivers using (scenario, run, part)
    join revenues using (scenario)
),

price_totals as (
    select
        scenario,
        run,
        fsum(p_per_kwh + unshared_p_per_kwh) as p_per_kwh
    from prices
    group by scenario, run
)

select
    scenario,
    run,
    prices.part,
    prices.direct_share,  -- Direct costs' share of all costs at the part's level.
    prices.opex_share,
    prices.p_per_kwh,
    prices.p_per_kwh / price_totals.p_per_kwh as allocation  -- The five fall short of 1 by the unshared revenue.
from prices
join price_totals using (scenario, run)
