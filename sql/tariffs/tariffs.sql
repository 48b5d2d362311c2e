-- The published tariffs, one a row. A component that a tariff does not have is empty.
-- Law: Schedule 16 ¶12-14
-- Key: scenario, position
select
    rates.scenario,
    tariff_list.position,  -- The order of publication.
    tariff,
    max(rates.rate) filter (where rates.component = 'unit_rate_1') as unit_rate_1,  -- Red or black, p/kWh.
    max(rates.rate) filter (where rates.component = 'unit_rate_2') as unit_rate_2,  -- Amber or yellow, p/kWh.
    max(rates.rate) filter (where rates.component = 'unit_rate_3') as unit_rate_3,  -- Green, p/kWh.
    max(rates.rate) filter (where rates.component = 'fixed') as fixed,  -- p/MPAN/day
    max(rates.rate) filter (where rates.component = 'capacity') as capacity,  -- p/kVA/day
    max(rates.rate) filter (where rates.component = 'exceeded_capacity') as exceeded_capacity,  -- p/kVA/day
    max(rates.rate) filter (where rates.component = 'reactive') as reactive  -- p/kVArh
from rates
join tariff_list using (tariff)
group by rates.scenario, tariff_list.position, tariff
