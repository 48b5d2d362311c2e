-- Each activity's cost at each level: what was coded there, and its share of the rest.
-- Law: Schedule 29; original Schedule 16 ¶100-103; DCP 395
-- Key: scenario, run, activity, level
-- When: pcdm_parameters
with amounts as (
    select scenario, activity, level, amount_gbp from pcdm_costs
    union all
    select
        scenario,
        'Smart meter communications' as activity,
        'total' as level,
        smart_meter_communications_gbp * price_index_2007_08 / price_index_charging_year as amount_gbp
    from pcdm_parameters
    join year_rules using (scenario)
    where year_rules.smart_meter_costs and smart_meter_communications_gbp is not null
),

uncoded as (
    select
        scenario,
        activity,
        fsum(if(level = 'total', amount_gbp, -amount_gbp)) as rest_gbp
    from amounts
    group by scenario, activity
),

level_shares as (
    select
        scenario,
        run,
        level,
        fsum(meav_share) as level_meav_share,
        fsum(if(part = 'LV services', meav_share, 0)) as services_meav_share
    from pcdm_drivers
    group by scenario, run, level
)

select
    scenario,
    level_shares.run,
    activity,
    level,
    coalesce(coded.amount_gbp, 0) + uncoded.rest_gbp * case
        when pcdm_activities.driver = 'assets' then level_shares.level_meav_share
        when pcdm_activities.driver = 'services' and level = 'LV' then 1
        else 0
    end as amount_gbp,
    case
        when level != 'LV' or pcdm_activities.driver = 'none' then 0
        when pcdm_activities.driver = 'services' then 1
        else level_shares.services_meav_share / level_shares.level_meav_share
    end as services_share  -- The share of the amount that belongs to LV services.
from uncoded
join pcdm_activities using (activity)
join level_shares using (scenario)
left join pcdm_costs as coded using (scenario, activity, level)
