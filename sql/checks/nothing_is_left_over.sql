-- Revenue matching places the whole residual.
-- Checks: revenue_reconciliation
-- Severity: warning
select
    scenario,
    'target_revenue' as input_table,
    format(
        'THE TARGET IS MISSED: {} is left over, because {}. Check the target revenue and the volumes.',
        money_text(left_over_gbp),
        if(
            left_over_gbp < 0,
            'rates at zero still raise that much more than the target',
            'a group has no volume to charge it on'
        )
    ) as message
from left_overs
where is_material and isfinite(left_over_gbp)
