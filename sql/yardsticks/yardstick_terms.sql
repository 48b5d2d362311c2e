-- Every term of every yardstick, by network level and kind of cost, in the component's own unit.
-- Law: Schedule 16 ¶67-88
-- Key: scenario, user_type, component, level
-- Stored as: view
with weights as (
    select scenario, user_type, level, component, weight from unit_rate_weights
    union all
    select scenario, user_type, level, component, weight from standing_charge_weights
    union all
    select scenario, user_type, level, component, weight from reactive_weights
)

select
    scenario,
    user_type,
    weights.component,
    level,  -- A network level, or 'Service' for the customer's own service assets.
    -- ¶81: exceeded capacity gets no benefit from customer contributions.
    weights.weight * if(
        weights.component = 'exceeded_capacity', costs.gross_assets_gbp_per_kw_year, costs.assets_gbp_per_kw_year
    ) as assets,
    weights.weight * costs.operating_gbp_per_kw_year as operating,
    weights.weight * costs.transmission_exit_gbp_per_kw_year as transmission_exit
from weights
join user_types using (user_type)
join level_costs as costs using (scenario, supply, level)
union all
-- ¶85-86: service assets' operating costs go on the fixed charge, or for unmetered supplies on every unit.
select
    scenario,
    user_type,
    component,
    'Service' as level,
    0 as assets,
    operating_rates.operating_rate * service_costs.service_gbp
    * if(components.is_daily, 100 / charging_years.days, 0.1) as operating,
    0 as transmission_exit
from service_costs
join user_types using (user_type)
join user_type_components using (user_type)
join components using (component)
join operating_rates using (scenario)
join charging_years using (scenario)
where components.charge = if(user_types.metering = 'unmetered', 'units', 'fixed')
