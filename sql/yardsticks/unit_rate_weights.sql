-- How far each unit rate moves, in p/kWh, for £1/kW/year of cost at a network level.
-- Law: Schedule 16 ¶68-71, 77
-- Key: scenario, user_type, level, component
-- Stored as: view
select
    scenario,
    user_type,
    level,
    pseudo.component,
    100 / charging_years.year_hours * network_use.active_use * pseudo.pseudo_coefficient
    * (1 - network_use.standing_charge_factor) as weight
from network_use
join pseudo_load_coefficients as pseudo using (scenario, user_type, level)
join charging_years using (scenario)
