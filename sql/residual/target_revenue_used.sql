-- The lines of the target revenue, with those that the EHV tables supply.
-- Law: Schedule 16 ¶90
-- Key: scenario, item
select scenario, item, kind, amount_gbp from target_revenue
union all
select scenario, item, kind, amount_gbp from ehv_outside_revenue
