-- Revenue from the rounded tariffs, with any sum left over, equals the target to within rounding.
-- Checks: revenue_reconciliation
-- Severity: error
select
    scenario,
    'target_revenue' as input_table,
    format(
        'The tariffs raise {} against a target of {}, and rounding can explain only {} of the difference. '
        || 'Look for an input that is absurdly large or small.',
        money_text(tariff_revenue_gbp), money_text(target_revenue_gbp), money_text(rounding_limit_gbp)
    ) as message
from revenue_reconciliation
where not coalesce(isfinite(rounding_gbp) and abs(rounding_gbp) <= rounding_limit_gbp + 0.01, false)
