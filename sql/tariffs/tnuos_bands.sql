-- The transmission (TNUoS) residual band that goes with each all-the-way tariff, and with each band of EHV sites.
-- Law: Schedule 32
-- Key: scenario, position
with listed as (
    select scenario, printed.position, printed.name, user_types.residual_family as family, printed.band
    from printed_tariffs as printed
    join user_types using (user_type)
    where printed.boundary = 'All the way'
    union all
    select scenario, 1000 as position, 'Designated EHV Site Specific No Residual', 'EHV', 'No Residual' from year_rules
    union all
    select scenario, 1000 + bands.position, 'Designated EHV Site Specific ' || bands.band, bands.family, bands.band
    from year_rules
    join band_boundaries as bands using (band_boundary_set)
    where bands.family = 'EHV'
)

select
    scenario,
    listed.position,
    listed.name,
    case
        when listed.family is null or listed.band = 'No Residual' then 'n/a (Non-Final Demand Site)'
        when listed.family = 'Unmetered' then 'n/a (p/kWh charge)'
        when listed.family = 'Domestic' then 'Domestic'
        when listed.family = 'LV no MIC' then replace(listed.band, 'Band ', 'LV_NoMIC_')
        else replace(listed.band, 'Band ', replace(listed.family, ' MIC', ''))
    end as tnuos_band
from listed
join year_rules using (scenario)
where year_rules.prints_tnuos_mapping
