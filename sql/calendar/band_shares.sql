-- Each time band's share of the year. Working in shares scales each scheme's hours to the length of the year.
-- Law: Schedule 16 ¶70
-- Key: scenario, scheme, component
with scheme_totals as (
    select
        scenario,
        scheme,
        fsum(hours) as hours
    from time_band_hours_used
    group by scenario, scheme
)

select
    scenario,
    scheme,
    scheme_bands.component,
    band,
    time_band_hours_used.hours / scheme_totals.hours as share_of_hours
from time_band_hours_used
join scheme_totals using (scenario, scheme)
join scheme_bands using (scheme, band)
