-- The three smart meter parameters come together, and only from 2024/25.
-- Checks: pcdm_parameters
-- Built: on request
select
    scenario,
    if(smart_meter_communications_gbp is null, 0, 1) + if(price_index_2007_08 is null, 0, 1)
    + if(price_index_charging_year is null, 0, 1) as given
from pcdm_parameters
join year_rules using (scenario)
where given > 0 and (given < 3 or not year_rules.smart_meter_costs)
