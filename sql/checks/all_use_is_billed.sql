-- No energy is used at a de-energised site, or by an MPAN that the register lacks on that day.
-- Checks: billed_mpan_readings
-- Severity: warning
with unbilled as (
    select scenario, mpan, row_key, settlement_date, amounts, first_period, lost_periods from billed_mpan_readings
    where quantity in ('AI', 'AE') and not coalesce(is_energised, false)
)

select
    scenario,
    'sites' as input_table,
    row_key,
    if(
        row_key is null,
        format(
            '{:,} MPANs, such as {}, have readings from {} but are not in the register then, and are not billed. '
            || 'Add them.',
            count(distinct mpan), min(mpan), min(settlement_date)
        ),
        format(
            'This site is marked de-energised, but has use from {}, which is not billed (¶141). Correct its status.',
            min(settlement_date)
        )
    ) as message
from unbilled
where has_energy(amounts, first_period, lost_periods)
group by scenario, row_key
