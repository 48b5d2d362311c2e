-- The last of the 24 months over which a site's measure is averaged: by default, the month when notice is due.
-- Law: Schedule 32
-- Key: scenario
-- When: sites
select
    scenario,
    (start_date - interval 16 month)::date as last_month
from year_rules
