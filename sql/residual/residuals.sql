-- The shortfall (or, if negative, the surplus) that the yardsticks leave against the target.
-- Law: Schedule 16 ¶89-91
-- Key: scenario
with yardstick_revenue as (
    select
        scenario,
        fsum(
            revenue_gbp(yardsticks.yardstick, volumes.quantity, components.is_daily, charging_years.days)
        ) as revenue_before_matching_gbp
    from equivalent_volumes as volumes
    join yardsticks using (scenario, user_type, component)
    join components using (component)
    join charging_years using (scenario)
    group by scenario
)

select
    scenario,
    yardstick_revenue.revenue_before_matching_gbp,  -- ¶89
    targets.target_revenue_gbp - targets.pass_through_gbp
    - yardstick_revenue.revenue_before_matching_gbp as residual_gbp  -- ¶90A-91
from revenue_targets as targets
join yardstick_revenue using (scenario)
