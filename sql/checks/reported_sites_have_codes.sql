-- Each site in an LDNO's report has an MPAN and an LLFC.
-- Checks: portfolio_site_report
-- Severity: error
select distinct
    scenario,
    'sites' as input_table,
    if(
        llfc is null,
        format('{} is on {}, which has no LLFC to report. Add it to llfcs.csv.', site, tariff),
        format('{} has no MPAN to report. Add it in the column mpans.', site)
    ) as message
from portfolio_site_report
where llfc is null or not regexp_full_match(mpan, '\d{13}')
order by all
limit 200
