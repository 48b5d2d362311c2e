-- What revenue matching adds to each component of each all-the-way tariff.
-- Law: Schedule 16 ¶92A
-- Key: scenario, user_type, band, component
select
    scenario,
    residual_groups.user_type,
    residual_groups.band,
    user_type_components.component,
    residual_group,
    fixed_adders.residual_fixed_p_per_day as residual  -- In the component's own unit.
from residual_groups
join user_type_components using (user_type)
join residual_fixed_adders as fixed_adders using (scenario, residual_group)
where user_type_components.component = 'fixed'
union all
select
    scenario,
    rates.user_type,
    rates.band,
    rates.component,
    residual_group,
    floored_change(variable_adders.adder, rates.slope, rates.floor_rate) as residual
from residual_slopes as rates
join residual_variable_adders as variable_adders using (scenario, residual_group)
