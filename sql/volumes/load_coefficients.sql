-- How heavily each user type loads the network at system peak, and the load on which it pays standing charges.
-- Law: Schedule 16 ¶70, 78-83
-- Key: scenario, user_type
with loads as (
    select
        scenario,
        user_type,
        user_types.is_generation,
        user_types.metering,
        user_types.main_type,
        coalesce(user_types.main_type, user_type) as load_group,
        volumes.capacity_kva * parameters.power_factor as capacity_kw,
        if(user_types.is_generation, -1, factors.coincidence_factor / factors.load_factor) as coefficient,
        volumes.units_mwh * 1000 / charging_years.year_hours as mean_kw,
        volumes.rate_1_mwh * 1000 / charging_years.year_hours / band_shares.share_of_hours as rate_1_kw,
        if(user_types.is_generation, 0, mean_kw / factors.load_factor) as max_kw
    from user_type_volumes as volumes
    join user_types using (user_type)
    join charging_years using (scenario)
    join parameters using (scenario)
    join band_shares using (scenario, scheme)
    left join load_characteristics_used as factors using (scenario, user_type)
    where band_shares.component = 'unit_rate_1'
),

-- ¶70: a related MPAN and its main type are corrected together.
group_loads as (
    select
        scenario,
        load_group,
        fsum(coefficient * mean_kw) as peak_kw,
        fsum(rate_1_kw) as rate_1_kw
    from loads
    group by scenario, load_group
)

select
    scenario,
    loads.user_type,
    loads.coefficient,  -- Coincidence factor over load factor; -1 for generation.
    loads.is_generation or group_loads.rate_1_kw > 0 as is_calibrated,  -- False when there are no rate 1 units.
    case
        when loads.is_generation then -1
        when is_calibrated then group_loads.peak_kw / group_loads.rate_1_kw
        when loads.metering = 'unmetered' then 1
        else 0
    end as correction_factor,  -- ¶70(c)
    loads.max_kw,
    case
        when loads.metering = 'site specific' then loads.capacity_kw
        when loads.metering = 'aggregated' and loads.main_type is null then loads.max_kw
        else 0
    end as chargeable_kw  -- The load on which capacity or fixed charges recover network costs.
from loads
join group_loads using (scenario, load_group)
