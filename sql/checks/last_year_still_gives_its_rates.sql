-- Last year's files still give the rates that are on record for it.
-- Checks: recalculated_rates
-- Severity: warning
-- When: recorded_rates
select
    scenario,
    recorded.year as file,
    format(
        'These files now differ from {} in {}. Last year''s rates are taken from that record, and the bridge shows '
        || 'the gap. If a table was edited for a later year, restore it, and copy it into that year.',
        recorded.source,
        differences_text(
            tariff, component, (tariff_list.position, components.position), recalculated.rate, recorded.rate
        )
    ) as message
from recorded_rates as recorded
join recalculated_rates as recalculated using (scenario, tariff, component)
join tariff_list using (tariff)
join components using (component)
where recorded.is_last_year and abs(recalculated.rate - recorded.rate) > 1e-9
group by scenario, recorded.year, recorded.source
