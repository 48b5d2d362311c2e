-- Revenue matching places the whole residual.
-- Checks: revenue_reconciliation
-- Severity: warning
select
    scenario,
    'target_revenue' as input_table,
    format(
        'THE TARGET IS MISSED: {} is left over, because {}. Check the target revenue and the volumes.{}',
        money_text(left_over_gbp),
        if(
            left_over_gbp < 0,
            'rates at zero still raise that much more than the target',
            'a group has no volume to charge it on'
        ),
        if(
            left_over_gbp < 0 and not asset_scaling.is_searched,
            ' If they are right, the parameter asset_scaling_step, such as 0.01, asks for asset costs to be scaled '
            || 'down until the surplus is returned.',
            ''
        )
    ) as message
from left_overs
left join asset_scaling using (scenario)
where is_material and isfinite(left_over_gbp)
