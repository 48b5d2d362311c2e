-- The register's sites and capacity by band. A site counts for the share of the year that it is connected.
-- Law: Schedule 16 ¶92B
-- Key: scenario, user_type, band
-- When: sites
with shares as (
    select
        scenario,
        site_bands.user_type,
        coalesce(site_bands.band, 'Unbanded') as band,
        spells.mic_kva,
        share_of_year(spells.from_date, spells.to_date, year_lengths.start_date, year_lengths.days) as share_of_year
    from site_spells as spells
    join site_bands using (scenario, site)
    join year_lengths using (scenario)
)

select
    scenario,
    user_type,
    band,
    fsum(share_of_year) as sites,
    fsum(share_of_year * coalesce(mic_kva, 0)) as capacity_kva
from shares
where user_type is not null
group by scenario, user_type, band
