-- Each site's tariff is among those being billed at.
-- Checks: site_bills
-- Severity: error
select
    scenario,
    'sites' as input_table,
    row_key,
    format('This site has no tariff: there are no rates for {}. Use a schedule that has it.', tariff) as message
from billing_spells
anti join billing_rates using (tariff)
where is_energised
order by all
limit 200
