-- Each residual band's limits, its whole residual for each MPAN, and its adders if a floor binds.
-- Law: Schedule 16 ¶92, 94; Schedule 32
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
    select
        scenario,
        user_types.residual_family as family,
        adders.band,
        max(revenue_gbp(fixed_adders.unfloored_p_per_day, 1, true, charging_years.days)) as gbp_per_mpan,
        max(adders.residual) filter (where is_floored and adders.component = 'fixed') as fixed,
        max(adders.residual) filter (where is_floored and adders.component = 'unit_rate_1') as unit_rate_1,
        max(adders.residual) filter (where is_floored and adders.component = 'unit_rate_2') as unit_rate_2,
        max(adders.residual) filter (where is_floored and adders.component = 'unit_rate_3') as unit_rate_3
    from residual_adders as adders
    join residual_fixed_adders as fixed_adders using (scenario, residual_group)
    join user_types using (user_type)
    join charging_years using (scenario)
    group by scenario, user_types.residual_family, adders.band
    union distinct
    select
        scenario,
        'EHV' as family,
        residuals.band,
        revenue_gbp(residuals.adder_p_per_day, 1, true, charging_years.days) as gbp_per_mpan,
        null as fixed, null as unit_rate_1, null as unit_rate_2, null as unit_rate_3
    from ehv_residual_charges as residuals
    join edcm_sites using (scenario, site)
    join charging_years using (scenario)
    where edcm_sites.on_ldno = 'no'  -- A site on an LDNO's network may pay only half.
)

select
    scenario,
    bands.position,
    family,
    band,
    bands.unit,
    bands.bottom,
    bands.top,
    charges.gbp_per_mpan,  -- Empty for an EHV band, unless the EDCM has a site in it.
    -- Empty unless the floor on fixed charges moves part of the residual into the unit rates.
    charges.fixed, charges.unit_rate_1, charges.unit_rate_2, charges.unit_rate_3
from bands
left join charges using (scenario, family, band)
