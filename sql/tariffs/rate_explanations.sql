-- The parts of every rate, which sum to it: its yardstick by network level and kind of cost, then each later step.
-- Law: Schedule 16 ¶10A, 14, 67-94A; original Schedule 16 ¶68-96, 125-126; Schedule 29
-- Key: scenario, tariff, component, position
with costs as (
    select scenario, user_type, component, level, cost, value
    from yardstick_terms
    unpivot (value for cost in (assets, operating, transmission_exit))
    where value != 0
),

pass_through as (
    select scenario, user_type, component, replace(kind, '_p_per_day', '') as cost, value
    from pass_through_adders
    unpivot (
        value for kind in (
            supplier_of_last_resort_p_per_day, excess_supplier_of_last_resort_p_per_day, bad_debt_p_per_day
        )
    )
    where value != 0
),

parts as (
    select
        scenario,
        tariffs.tariff,
        costs.component,
        coalesce(levels.position, 10) as stage,
        'yardstick' as step,
        level,
        costs.cost,
        costs.value,
        case
            when level = 'Service' then 'service'
            when components.charge = 'units' and user_types.is_generation then 'generation units'
            else components.charge
        end as part
    from tariff_discounts as tariffs
    join costs using (scenario, user_type)
    join user_types using (user_type)
    join components using (component)
    left join levels using (level)
    union all
    select scenario, tariff, component, 11, 'residual', null, null, residual_adder, 'residual' from rates
    union all
    select
        scenario,
        tariff,
        component,
        12,
        'discount',
        null,
        null,
        0 - (yardstick + residual_adder) * discount,
        if(boundaries.is_higher, 'higher discount', 'discount')
    from rates
    join tariff_list using (tariff)
    join boundaries using (boundary)
    union all
    select scenario, tariff, component, 13, 'pass-through', null, cost, value, 'pass-through'
    from tariff_discounts
    join pass_through using (scenario, user_type)
    union all
    select scenario, tariff, component, 13, 'adjustment', null, null, amount, 'adjustment' from rate_adjustments
),

totals as (
    select scenario, tariff, component, fsum(value) as value from parts
    group by scenario, tariff, component
),

all_parts as (
    select scenario, tariff, component, stage, step, level, cost, value, part from parts
    union all
    select scenario, tariff, component, 14, 'rounding', null, null, rates.rate - totals.value, 'rounding' from rates
    join totals using (scenario, tariff, component)
)

select
    scenario,
    tariff,
    component,
    row_number() over (partition by scenario, tariff, component order by stage, cost) as position,
    step,
    level,
    cost,
    value,  -- In the component's own unit.
    rate_paragraphs.law
from all_parts
join year_rules using (scenario)
left join rate_paragraphs using (part, profile_classes)
