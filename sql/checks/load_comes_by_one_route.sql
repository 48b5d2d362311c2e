-- No user type has readings for the same dates by more than one of name, LLFC and MPAN.
-- Checks: series_quality
-- Severity: warning
with routes as (
    select scenario, user_type, start_year, kind, min(first_date) as first_date, max(last_date) as last_date
    from series_quality
    where user_type is not null
    group by scenario, user_type, start_year, kind
)

select distinct
    scenario,
    'settlement/' as file,
    format(
        '{} has readings both by {} and by {} for the same dates. They are added together: '
        || 'if they are the same energy, remove one set.',
        user_type, one.kind, other.kind
    ) as message
from routes as one
join routes as other using (scenario, user_type, start_year)
where one.kind < other.kind and one.first_date <= other.last_date and other.first_date <= one.last_date
