-- The length of the charging year, and the way that its revenue is matched.
-- Law: Schedule 16 ¶68, 92
-- Key: scenario
select
    scenario,
    date_diff('day', year_rules.start_date, year_rules.start_date + interval 1 year) as days,
    24 * days as year_hours,
    coalesce(parameters.residual_method, year_rules.residual_method) as matching_method
from year_rules
join parameters using (scenario)
