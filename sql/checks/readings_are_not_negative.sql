-- No reading of active import is negative.
-- Checks: metered_load
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{} has negative readings in {} half hours, first on {}. '
        || 'They are used as they stand: check that they are not export.',
        user_type, count(*), min(settlement_date)
    ) as message
from metered_load
where has_negative_reading and user_type is not null
group by scenario, user_type
