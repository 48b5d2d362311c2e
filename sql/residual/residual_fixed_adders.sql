-- Each group's residual as a daily charge, held up where it would take a fixed charge below zero.
-- Law: Schedule 16 ¶92(b)-(c), 94-94A
-- Key: scenario, residual_group
with fixed_charges as (
    select
        scenario,
        residual_groups.residual_group,
        fsum(coalesce(volumes.quantity, 0)) as mpans,
        -- The excess supplier of last resort adder raises tariffs already announced, so the floor leaves it out.
        min(
            yardsticks.yardstick + adders.supplier_of_last_resort_p_per_day + adders.bad_debt_p_per_day
        ) as floor_p_per_day
    from residual_groups
    join pass_through_adders as adders using (scenario, user_type)
    join yardsticks using (scenario, user_type, component)
    left join equivalent_volumes as volumes using (scenario, user_type, band, component)
    where residual_groups.matching_method = 'bands'
    group by scenario, residual_groups.residual_group
),

unfloored as (
    select
        scenario,
        residual_group,
        shares.residual_by_group_gbp,
        fixed_charges.floor_p_per_day,
        revenue_gbp(1, coalesce(fixed_charges.mpans, 0), true, charging_years.days) as gbp_per_penny,
        if(gbp_per_penny > 0, shares.residual_by_group_gbp / gbp_per_penny, null) as wanted_p_per_day
    from residual_shares as shares
    join charging_years using (scenario)
    left join fixed_charges using (scenario, residual_group)
)

select
    scenario,
    residual_group,
    coalesce(wanted_p_per_day < -floor_p_per_day, false) as is_floored,
    if(is_floored, -floor_p_per_day, coalesce(wanted_p_per_day, 0)) as residual_fixed_p_per_day,
    if(
        is_floored or wanted_p_per_day is null, residual_by_group_gbp - residual_fixed_p_per_day * gbp_per_penny, 0
    ) as remaining_gbp,  -- What the unit rates must raise: everything, for a group with no fixed adder.
    coalesce(wanted_p_per_day, 0) as unfloored_p_per_day  -- The group's whole residual, for each MPAN.
from unfloored
