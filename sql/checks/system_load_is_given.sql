-- The history has a system series.
-- Checks: system_peaks
-- Severity: warning
select distinct
    scenario,
    'settlement/' as file,
    'There is no `system` series, so the sum of the demand user types stands for the system. '
    || 'Add the GSP group''s demand to find the true peak.' as message
from averaged_years
anti join (
    from metered_load
    where user_type = 'system'
) as given
    using (scenario)
