-- The GSP has no cost, and a loss factor of 1.
-- Checks: network_levels
-- Built: on request
select scenario, level as row_key from network_levels
where level = 'GSP' and (coalesce(asset_cost_gbp, 0) > 0 or coalesce(loss_factor, 1) not in (0, 1))
