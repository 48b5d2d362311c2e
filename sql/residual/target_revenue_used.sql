-- The lines of the target revenue.
-- Law: Schedule 16 ¶90
-- Key: scenario, item
select
    scenario,
    item,
    kind,
    amount_gbp
from target_revenue
