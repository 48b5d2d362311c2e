-- The main domestic tariff has MPANs.
-- Checks: volumes
-- Built: on request
select scenario, tariff as row_key
from volumes
join tariffs_of_year using (scenario, tariff)
join user_types using (user_type)
where user_types.is_domestic and user_types.is_headline and boundary = 'All the way' and volumes.mpans <= 1e-9
