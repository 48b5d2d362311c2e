-- Every published rate, with the steps from its yardstick.
-- Law: Schedule 16 ¶10A, 14, 92A; original Schedule 16 ¶125-126; Schedule 29
-- Key: scenario, tariff, component
select
    scenario,
    tariffs.tariff,
    component,
    yardsticks.yardstick,
    coalesce(residual_adders.residual, 0) as residual_adder,
    if(component = 'fixed', tariffs.fixed_discount, tariffs.other_discount) as discount,
    coalesce(pass_through_adders.pass_through_p_per_day, 0) as pass_through,
    (yardsticks.yardstick + residual_adder) * (1 - discount) + pass_through as unrounded_rate,
    spreadsheet_round(unrounded_rate, components.decimals) as rate  -- In the component's own unit.
from tariff_discounts as tariffs
join year_rules using (scenario)
join yardsticks using (scenario, user_type)
join components using (component)
left join residual_adders using (scenario, user_type, band, component)
left join pass_through_adders using (scenario, user_type, component)
where not year_rules.profile_classes
union all
-- Before 2021/22.
select scenario, tariff, component, yardstick, residual_adder, discount, 0, unrounded_rate + adjustment, rate
from original_rates
