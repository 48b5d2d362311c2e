-- The one adder that raises what remains of each group's residual, solved exactly, and any sum that it cannot.
-- Revenue is linear in the adder between kinks, where a rate reaches zero: find the right kink, then go straight on.
-- Law: Schedule 16 ¶92D, 94-94A; original Schedule 16 ¶94-95
-- Key: scenario, residual_group
with kinks as (
    -- kink_of names each kink only for the live workbook, whose formulas cannot group or break ties by a number.
    select scenario, residual_group, user_type || band || component as kink_of, -floor_rate / slope as kink
    from residual_slopes
    union all
    -- Starting from zero keeps the adder exact when no floor is reached.
    select scenario, residual_group, 'no adder' as kink_of, 0 as kink from residual_fixed_adders
),

revenue_at_kinks as (
    select
        scenario,
        residual_group,
        kinks.kink_of,
        max(kinks.kink) as kink,
        fsum(
            coalesce(rates.gbp_per_penny * floored_change(kinks.kink, rates.slope, rates.floor_rate), 0)
        ) as raised_gbp,
        fsum(
            if(
                (rates.slope > 0) = (-rates.floor_rate / rates.slope <= kinks.kink),
                rates.gbp_per_penny * rates.slope,
                0
            )
        ) as onward_gbp_per_unit
    from kinks
    left join residual_slopes as rates using (scenario, residual_group)
    group by scenario, residual_group, kinks.kink_of
),

-- The highest kink that does not raise too much; if they all do, the one that raises least.
starting_points as (
    select
        scenario,
        residual_group,
        revenue_at_kinks.kink,
        revenue_at_kinks.onward_gbp_per_unit,
        fixed_adders.remaining_gbp - revenue_at_kinks.raised_gbp as gap_gbp,
        gap_gbp >= 0 and revenue_at_kinks.onward_gbp_per_unit > 0 as can_close
    from revenue_at_kinks
    join residual_fixed_adders as fixed_adders using (scenario, residual_group)
    qualify row_number() over (
        partition by scenario, residual_group
        order by
            least(gap_gbp, 0) desc, if(gap_gbp >= 0, -revenue_at_kinks.kink, revenue_at_kinks.kink) asc,
            revenue_at_kinks.kink_of asc
    ) = 1
)

select
    scenario,
    residual_group,
    kink + if(can_close, gap_gbp / onward_gbp_per_unit, 0) as adder,  -- p/kWh; for exit_adder, £/kW/year.
    if(can_close, 0, gap_gbp) as left_over_gbp  -- Negative: a surplus that even zero rates cannot return.
from starting_points
