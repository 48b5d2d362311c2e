-- The length of the charging year, and the way that its revenue is matched.
-- Law: Schedule 16 ¶68, 92
-- Key: scenario
select
    scenario,
    year_lengths.days,
    24 * year_lengths.days as year_hours,
    coalesce(parameters.residual_method, year_rules.residual_method) as matching_method
from year_lengths
join year_rules using (scenario)
join parameters using (scenario)
