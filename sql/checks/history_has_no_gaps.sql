-- No half hour is missing between a user type's first and last readings.
-- Checks: history_gaps
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{} has a gap of {} half hours in {}, on {}{}. They are left out, not filled: supply them if you can.',
        user_type, sum(missing_half_hours)::bigint, year_name(start_year),
        array_to_string(list(settlement_date::varchar order by settlement_date)[1:5], ', '),
        if(count(*) > 5, format(' and {} more dates (see the table history_gaps)', count(*) - 5), '')
    ) as message
from history_gaps
join history_limits using (scenario)
where start_year <= history_limits.last_start_year
group by scenario, user_type, start_year
