-- The revenue that the CDCM tariffs must raise, and the pass-through costs within it.
-- Law: Schedule 16 ¶90-90A
-- Key: scenario
select
    scenario,
    fsum(signed_revenue_gbp(kind, amount_gbp)) as target_revenue_gbp,
    fsum(if(kind = 'supplier_of_last_resort', amount_gbp, 0)) as supplier_of_last_resort_gbp,
    fsum(if(kind = 'excess_supplier_of_last_resort', amount_gbp, 0)) as excess_supplier_of_last_resort_gbp,
    fsum(if(kind = 'bad_debt', amount_gbp, 0)) as bad_debt_gbp,
    supplier_of_last_resort_gbp + excess_supplier_of_last_resort_gbp + bad_debt_gbp as pass_through_gbp
from target_revenue_used
group by scenario
