-- The exceeded capacity rate equals the capacity rate, in the years when published schedules have them equal.
-- Checks: rates
-- Severity: warning
select
    scenario,
    'customer_contributions' as input_table,
    'The exceeded capacity rate differs from the capacity rate, though every schedule published since 2025/26 '
    || 'has them equal. Only customer_contributions.csv separates them: check whether its shares should now be 0.'
        as message
from rates as agreed
join rates as exceeded using (scenario, tariff)
join year_rules using (scenario)
where
    year_rules.expects_equal_capacity_rates
    and agreed.component = 'capacity'
    and exceeded.component = 'exceeded_capacity'
    and agreed.rate != exceeded.rate
group by scenario
