-- What each component costs each typical customer in every run. The customer never changes, so only prices move.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run, tariff, component
-- Stored as: view
select
    scenario,
    run,
    tariff,
    component,
    customers.bill_unit,
    revenue_gbp(rates.rate, customers.quantity, customers.is_daily, review_runs.days) as amount,
    revenue_gbp(rates.unrounded_rate, customers.quantity, customers.is_daily, review_runs.days) as unrounded_amount
from customer_volumes as customers
join comparable_rates as rates using (scenario, tariff, component)
join review_runs using (scenario, run)
