-- With the rounded generic factors, the year's energy balances to within 0.1%.
-- Checks: loss_factors
-- Severity: error
with metered as (
    select scenario, slot, unnest(levels) as name, unnest(level_mwh) as mwh from loss_balances
),

adjusted as (
    select scenario, fsum(metered.mwh * coalesce(loss_factors.factor, 0)) as mwh
    from metered
    left join loss_factors using (scenario, slot, name)
    group by scenario
)

select
    scenario,
    'loss_energy' as input_table,
    format(
        'With the rounded factors the year''s energy is out by {:.3f}%, but it must be under 0.1%. '
        || 'Check that each level with generic demand is in loss_classes.csv.',
        100 * (max(adjusted.mwh) / fsum(loss_balances.residual_mwh) - 1)
    ) as message
from loss_balances
join adjusted using (scenario)
group by scenario
having abs(max(adjusted.mwh) / fsum(loss_balances.residual_mwh) - 1) >= 0.001
