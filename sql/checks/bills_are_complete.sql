-- Every bill has all its readings.
-- Checks: site_quantities
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{:,} half hours are missing, at {:,} sites, from {} on. '
        || 'They are not filled, so those bills are incomplete: supply them.',
        sum(missing_half_hours)::bigint, count(distinct site), min(site)
    ) as message
from site_quantities
where missing_half_hours > 0
group by scenario
