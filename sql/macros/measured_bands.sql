-- The band of each row of a table of (scenario, site, family, measure): lower < measure ≤ upper, with 0 in band 1.
-- Law: Schedule 32
create or replace macro measured_bands(measured_sites) as table
    select
        scenario,
        measures.site,
        min(band_boundaries.band) as band
    from query_table(measured_sites) as measures
    join year_rules using (scenario)
    join band_boundaries using (band_boundary_set, family)
    -- An average that is exactly on a boundary may be a hair over it in binary.
    where round(measures.measure, 9) <= coalesce(band_boundaries.top, 'infinity'::double)
    group by scenario, measures.site
