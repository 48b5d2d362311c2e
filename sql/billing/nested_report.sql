-- A nested network's aggregated report: a month's MPAN-days and units by settlement run and class.
-- Law: Schedule 21 ¶2.3
-- Key: network, run_number, llfc, profile_class, ssc, tpr
-- When: nested_data
select
    nested_data.network,
    strftime(billing_month.first_date, '%Y-%m') as month,
    nested_data.boundary,
    run,
    nested_data.llfc,
    nested_data.profile_class,
    nested_data.ssc,
    nested_data.tpr,
    sum(nested_data.mpans::decimal(22, 8))::double as mpans,
    sum(nested_data.kwh::decimal(22, 8))::double as kwh,
    settlement_runs.position as run_number
from nested_data
join settlement_runs using (run)
join billing_month on nested_data.settlement_date between billing_month.first_date and billing_month.last_date
group by all
