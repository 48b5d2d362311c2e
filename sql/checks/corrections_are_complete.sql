-- Where GSP group correction factors are given, every half hour of Aggregated demand has one.
-- Checks: half_hourly_load
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{:,} half hours have no GSP group correction factor, first on {}, and are uncorrected. Supply their factors.',
        count(distinct settlement_date || '|' || settlement_period), min(settlement_date)
    ) as message
from half_hourly_load
semi join (
    from metered_load
    where user_type = 'GSP correction'
) as corrections
    using (scenario)
where lacks_correction
group by scenario
