-- Each residual band's limits, and what one MPAN in it pays in residual fixed charges over the year.
-- Law: Schedule 16 ¶92; Schedule 32
-- Key: scenario, position
with bands as (
    select
        scenario,
        band_boundaries.position,
        band_boundaries.family,
        band_boundaries.band,
        band_boundaries.unit,
        lag(band_boundaries.top, 1, 0)
            over (partition by scenario, band_boundaries.family order by band_boundaries.band)
            as bottom,
        band_boundaries.top
    from year_rules
    join band_boundaries using (band_boundary_set)
    where year_rules.banded_tariffs
    union all
    select scenario, 0, 'Domestic', 'Unbanded', null, null, null from year_rules
    where banded_tariffs
),

charges as (
    select distinct
        scenario,
        user_types.residual_family as family,
        residual_adders.band,
        revenue_gbp(residual_adders.residual, 1, true, charging_years.days) as gbp_per_mpan
    from residual_adders
    join user_types using (user_type)
    join charging_years using (scenario)
    where residual_adders.component = 'fixed'
)

select
    scenario,
    bands.position,
    family,
    band,
    bands.unit,
    bands.bottom,
    bands.top,
    charges.gbp_per_mpan  -- Empty for EHV, which is outside the CDCM.
from bands
left join charges using (scenario, family, band)
