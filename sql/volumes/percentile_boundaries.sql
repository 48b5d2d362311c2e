-- The band boundaries that this register alone would give. For what-if use only: the real ones are national.
-- Law: Schedule 32
-- Key: scenario, family, band
-- When: sites
with families as (
    select scenario, family, list(measure order by measure) as measures
    from site_bands
    where measure is not null and band != 'No Residual'
    group by scenario, family
)

select
    scenario,
    family,
    band_boundaries.band,
    band_boundaries.percentile,
    ceil(round(families.measures[(band_boundaries.percentile * len(families.measures) + 99) // 100], 9)) as top,
    band_boundaries.top as national_top,
    band_boundaries.unit,
    len(families.measures) as sites
from families
join year_rules using (scenario)
join band_boundaries using (band_boundary_set, family)
where band_boundaries.percentile is not null
