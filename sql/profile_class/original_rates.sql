-- The published rates before 2021/22. The first model discounted the rounded all-the-way rate, and so rounded twice.
-- A one-off adjustment goes on last: it is not discounted, floored or matched.
-- Law: original Schedule 16 ¶14, 125-126; the details follow f20/power-models
-- Key: scenario, tariff, component
-- When: profile_classes
-- If idle: scenario integer, tariff varchar, component varchar, roundings integer, unadjusted_rate double,
--     adjustment double, rate double, yardstick double, residual_adder double, discount double, unrounded_rate double
with discounted as (
    select
        scenario,
        tariffs.tariff,
        component,
        components.decimals,
        yardsticks.yardstick,
        coalesce(residual_adders.residual, 0) as residual_adder,
        if(component = 'fixed', tariffs.fixed_discount, tariffs.other_discount) as discount,
        (yardsticks.yardstick + residual_adder) * (1 - discount) as unrounded_rate,
        if(year_rules.first_model and discount != 0, 2, 1) as roundings,
        if(
            year_rules.first_model,
            spreadsheet_round(yardsticks.yardstick + residual_adder, components.decimals) * (1 - discount),
            unrounded_rate
        ) as discounted_rate
    from tariff_discounts as tariffs
    join year_rules using (scenario)
    join yardsticks using (scenario, user_type)
    join components using (component)
    left join residual_adders using (scenario, user_type, band, component)
    where year_rules.profile_classes
)

select
    scenario,
    tariff,
    component,
    discounted.roundings,
    spreadsheet_round(discounted.discounted_rate, discounted.decimals) as unadjusted_rate,
    coalesce(rate_adjustments.amount, 0) as adjustment,
    spreadsheet_round(unadjusted_rate + adjustment, discounted.decimals) as rate,
    discounted.yardstick,
    discounted.residual_adder,
    discounted.discount,
    discounted.unrounded_rate
from discounted
left join rate_adjustments using (scenario, tariff, component)
