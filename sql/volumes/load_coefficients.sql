-- How heavily each user type loads the network at system peak, and the load on which it pays standing charges.
-- Law: Schedule 16 ¶52A, 70, 78-83
-- Key: scenario, user_type
with peak_band_units as (
    select scenario, user_type, rate_1_mwh as peak_band_mwh from user_type_volumes
    join year_rules using (scenario)
    where not year_rules.profile_classes
    union all
    -- Before 2021/22, a unit rate could span several time bands.
    select scenario, user_type, units_mwh from band_units
    where component = 'unit_rate_1'
),

loads as (
    select
        scenario,
        user_type,
        user_types.is_generation,
        user_types.metering,
        user_types.load_group,
        of_year.basis,
        if(user_types.is_generation, -1, factors.coincidence_factor / factors.load_factor) as coefficient,
        volumes.units_mwh * 1000 / charging_years.year_hours as mean_kw,
        peak_band_units.peak_band_mwh * 1000 / charging_years.year_hours / band_shares.share_of_hours as rate_1_kw,
        if(user_types.is_generation, 0, mean_kw / factors.load_factor) as max_kw,
        if(user_types.pool is null, volumes.capacity_kva * parameters.power_factor, max_kw) as chargeable_kw
    from user_type_volumes as volumes
    join peak_band_units using (scenario, user_type)
    join user_types_of_year as of_year using (scenario, user_type)
    join band_shares using (scenario, scheme)
    join user_types using (user_type)
    join charging_years using (scenario)
    join parameters using (scenario)
    left join load_characteristics_used as factors using (scenario, user_type)
    where band_shares.component = 'unit_rate_1'
),

-- ¶52A: a related MPAN and its main type are corrected together.
group_loads as (
    select
        scenario,
        load_group,
        fsum(coefficient * mean_kw) as peak_kw,
        fsum(rate_1_kw) as rate_1_kw
    from loads
    group by scenario, load_group
),

corrected as (
    select
        scenario,
        loads.user_type,
        loads.basis,
        loads.coefficient,
        loads.is_generation or coalesce(group_loads.rate_1_kw, 0) > 0 as is_calibrated,
        case
            when loads.is_generation then -1
            when is_calibrated then group_loads.peak_kw / group_loads.rate_1_kw
            when loads.metering = 'unmetered' then 1
            else 0
        end as correction_factor,
        loads.max_kw,
        loads.chargeable_kw
    from loads
    left join group_loads using (scenario, load_group)
)

select
    scenario,
    user_type,
    coefficient,  -- Coincidence factor over load factor; -1 for generation.
    is_calibrated,  -- False with no rate 1 units.
    correction_factor,  -- ¶70(c)
    max_kw,
    chargeable_kw  -- The load on which capacity or fixed charges recover network costs.
from corrected
join year_rules using (scenario)
where not year_rules.profile_classes
union all
-- Before 2021/22, a flat rate had no correction factor, and every user type with no rate 1 units had a factor of 1.
select
    scenario,
    user_type,
    coefficient,
    is_calibrated,
    case when basis = 'flat' then null when is_calibrated then correction_factor else 1 end,
    max_kw,
    chargeable_kw
from corrected
join year_rules using (scenario)
where year_rules.profile_classes
