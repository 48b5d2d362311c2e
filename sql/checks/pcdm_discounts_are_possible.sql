-- The PCDM gives 24 discounts between 0 and 1.
-- Checks: pcdm_discounts
-- Severity: error
select
    scenario,
    'pcdm_parameters' as input_table,
    format(
        'The PCDM gives only {} of the 24 discounts as a number from 0 to 1. Check that the three allowances, the '
        || 'costs and the net capex are filled in, and that every level and an ehv_level has assets.',
        count(pcdm_discounts.discount)
    ) as message
from pcdm_parameters
left join (
    from pcdm_discounts
    where discount between 0 and 1
) as pcdm_discounts
    using (scenario)
anti join ldno_discounts using (scenario)
group by scenario
having count(pcdm_discounts.discount) < 24
