-- Each residual group's adders, and whether any of its rates has reached zero.
-- Law: Schedule 16 ¶94-94A
-- Key: scenario, residual_group
with floored_rates as (
    select
        scenario,
        residual_group,
        bool_or(rates.slope * variable_adders.adder <= -rates.floor_rate and variable_adders.adder < 0) as any_floored
    from residual_slopes as rates
    join residual_variable_adders as variable_adders using (scenario, residual_group)
    group by scenario, residual_group
)

select
    scenario,
    residual_group,
    fixed_adders.residual_fixed_p_per_day,
    fixed_adders.is_floored as fixed_charge_is_floored,
    coalesce(floored_rates.any_floored, false) as unit_rate_is_floored
from residual_fixed_adders as fixed_adders
left join floored_rates using (scenario, residual_group)
