-- The cost of smart meter communications is given in pcdm_parameters, not in pcdm_costs.
-- Checks: pcdm_costs
-- Built: on request
select scenario, activity || '|' || level as row_key from pcdm_costs
where activity = 'Smart meter communications' and amount_gbp != 0
