-- No day is missing between a site's first and last readings.
-- Checks: series_quality
-- Severity: warning
with mpans as (
    select scenario, series, max(last_date) - min(first_date) + 1 - sum(days_read)::bigint as missing_days
    from series_quality
    where kind = 'mpan'
    group by scenario, series
)

select
    scenario,
    'settlement/' as file,
    format(
        '{:,} site-days are missing between sites'' first and last readings, so their load is understated: {}{}. '
        || 'Supply them if you can.',
        sum(missing_days)::bigint,
        array_to_string(list(series order by series)[1:5], ', '),
        if(count(*) > 5, ' and others', '')
    ) as message
from mpans
where missing_days > 0
group by scenario
