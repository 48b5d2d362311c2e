-- The previous tariffs that the study gives are those of last year's issue.
-- Checks: issued_rates
-- Severity: warning
-- When: previous_tariffs
select
    scenario,
    'previous_tariffs' as input_table,
    format(
        'These differ from {} in {}. They are used in its place: remove them to use the issue.',
        earlier_issues.title,
        differences_text(tariff, component, (tariff_list.position, components.position), recorded.rate, issued.rate)
    ) as message
from recorded_rates as recorded
join issued_rates as issued using (scenario, year, tariff, component)
join earlier_issues using (scenario, year)
join tariff_list using (tariff)
join components using (component)
where abs(recorded.rate - issued.rate) > 1e-9
group by scenario, earlier_issues.title
