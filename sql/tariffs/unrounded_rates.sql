-- Every rate before rounding and any one-off adjustment, with the steps from its yardstick.
-- Law: Schedule 16 ¶10A, 92A; original Schedule 16 ¶125-126; Schedule 29
-- Key: scenario, tariff, component
-- Stored as: view
select scenario, tariff, component, yardstick, residual_adder, discount, pass_through, unrounded_rate from rates
anti join original_rates using (scenario)
union all
select scenario, tariff, component, yardstick, residual_adder, discount, 0, unrounded_rate from original_rates
