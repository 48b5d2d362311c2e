-- Asset costs are used at their full value.
-- Checks: asset_scaling
-- Severity: warning
select
    scenario,
    if(is_searched, 'network_levels', 'parameters') as input_table,
    format(
        'Asset costs are scaled by {:g}, {}',
        scaling_factor,
        if(
            is_searched,
            'since the surplus could not otherwise be returned (DCP 450). The search for this factor, in steps '
            || format('of {}', rtrim(format('{:.12f}', search_step), '0'))
            || ', is this project''s own: set the parameter asset_scaling to choose another.',
            'as the parameter asset_scaling asks.'
        )
    ) as message
from asset_scaling
where scaling_factor < 1
