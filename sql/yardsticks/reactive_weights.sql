-- How far each reactive power charge moves, in p/kVArh, for £1/kW/year of cost at a network level.
-- Law: Schedule 16 ¶87-88
-- Key: scenario, user_type, level, component
select
    scenario,
    user_type,
    level,
    user_type_components.component,
    100 / charging_years.year_hours * abs(load_coefficients.coefficient) * network_use.reactive_use
    * (1 - network_use.standing_charge_factor) * parameters.power_factor * level_factors.kvar_per_kva as weight
from network_use
join user_type_components using (user_type)
join load_coefficients using (scenario, user_type)
join level_factors using (scenario, level)
join charging_years using (scenario)
join parameters using (scenario)
where user_type_components.component = 'reactive'
