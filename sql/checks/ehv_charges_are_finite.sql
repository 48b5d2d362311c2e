-- The EDCM residual has final demand sites, with import, to fall on.
-- Checks: ehv_residual_charges
-- Severity: error
select
    scenario,
    'ehv_sites' as input_table,
    'No final demand site is connected in this year with any import, so the residual cannot be shared. Check the rows.'
        as message
from ehv_residual_charges
group by scenario
having not bool_and(isfinite(adder_p_per_day)) or count(residual_group) = 0
