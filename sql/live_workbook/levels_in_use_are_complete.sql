-- A network level with a cost has every figure that applies to it, and a loss factor near 1.
-- Checks: network_levels
-- Built: on request
select
    scenario,
    level as row_key,
    level = 'GSP' or coalesce(asset_cost_gbp, 0) > 0 as is_in_use,
    is_in_use and level = levels.loss_level and level != 'GSP' as needs_losses
from network_levels
join levels using (level)
where
    (asset_cost_gbp is null and level != 'GSP' and level not like '132kV%')
    or (needs_losses and coalesce(loss_factor, 0) = 0)
    or (is_in_use and level = levels.diversity_level and diversity is null)
    or (is_in_use and kvar_per_kva is null)
    or (loss_factor > 0 and loss_factor < 0.5)
