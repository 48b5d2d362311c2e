-- The load at every network level can be calculated.
-- Checks: level_loads
-- Severity: error
select
    scenario,
    'volumes' as input_table,
    format(
        'The load at {} cannot be calculated, because nothing there has load at the peak. '
        || 'Check the LV units, the coincidence factors and the peaking probabilities.',
        level
    ) as message
from level_loads
where not coalesce(isfinite(adjusted_load_kw) and isfinite(diversity_allowance), false)
