-- The latest year of history that may be used: one that had ended when the charges were due.
-- Law: Schedule 16 ¶43; Clause 19.1A
-- Key: scenario
-- When: history_files
select
    scenario,
    coalesce(
        parameters.last_history_year[1:4]::integer, year(year_rules.start_date) - thresholds.years_before_charging_year
    ) as last_start_year
from year_rules
left join parameters using (scenario)
cross join history_thresholds as thresholds
