-- At most one reading in twenty is estimated.
-- Checks: history_quality
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{:.1f}% of the readings of {} in {} are estimated. They are used: supply a later run if there is one.',
        100 * estimated_share, user_type, year_name(start_year)
    ) as message
from history_quality
where estimated_share > 0.05
