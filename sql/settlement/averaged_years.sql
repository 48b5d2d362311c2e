-- The years that go into each user type's average: its latest three complete ones.
-- Law: Schedule 16 ¶43
-- Key: scenario, user_type, start_year
-- When: history_files
select
    scenario,
    yearly.user_type,
    yearly.start_year,
    yearly.load_factor,
    yearly.coincidence_factor
from yearly_load_factors as yearly
join history_limits using (scenario)
cross join history_thresholds as thresholds
where yearly.is_complete and yearly.start_year <= history_limits.last_start_year
qualify
    row_number() over (partition by scenario, yearly.user_type order by yearly.start_year desc)
    <= thresholds.years_averaged
