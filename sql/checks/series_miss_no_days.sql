-- No site or LLFC lacks a day, or part of one, that its user type's other series would hide.
-- Checks: series_quality
-- Severity: warning
with spans as (
    select
        scenario,
        user_type,
        kind,
        series,
        first_date,
        last_date,
        days_read,
        part_days,
        -- A site may come and go, but an LLFC should last as long as its user type.
        if(kind = 'mpan', first_date, min(first_date) over (partition by scenario, user_type, kind)) as expected_from,
        if(kind = 'mpan', last_date, max(last_date) over (partition by scenario, user_type, kind)) as expected_to
    from series_quality
    where kind = 'mpan' or (kind = 'llfc' and user_type is not null)
),

shortfalls as (
    select
        scenario,
        kind,
        series,
        max(expected_to) - min(expected_from) + 1 - sum(days_read)::bigint as missing_days,
        -- A file of UTC days starts and ends within a clock day.
        greatest(sum(part_days)::bigint - 1, 0) as part_days
    from spans
    group by scenario, kind, series
)

select
    scenario,
    'settlement/' as file,
    format(
        '{:,} {}-days are missing between the first and last readings, and {:,} more are partial, so load is '
        || 'understated: {}{}. Supply them if you can.',
        sum(missing_days)::bigint, if(kind = 'mpan', 'site', 'LLFC'), sum(part_days)::bigint,
        array_to_string(list(series order by series)[1:5], ', '), if(count(*) > 5, ' and others', '')
    ) as message
from shortfalls
where missing_days > 0 or part_days > 0
group by scenario, kind
