-- There are assets to spread the operating costs over.
-- Checks: operating_rates
-- Severity: error
select
    scenario,
    'network_levels' as input_table,
    format(
        'The notional assets come to {}, so operating costs cannot be spread over them. '
        || 'Check the asset costs, and that generation has not been entered as larger than demand.',
        money_text(notional_assets_gbp)
    ) as message
from operating_rates
where notional_assets_gbp <= 0
