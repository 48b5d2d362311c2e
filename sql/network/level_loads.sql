-- The load at each network level at its peak, with standing charges' part of it restated from chargeable capacity.
-- Law: Schedule 16 ¶61-62, 80
-- Key: scenario, level
with peak_contributions as (
    select
        scenario,
        user_type,
        pseudo.level,
        fsum(
            pseudo.pseudo_coefficient * case pseudo.component
                when 'unit_rate_1' then volumes.rate_1_mwh
                when 'unit_rate_2' then volumes.rate_2_mwh
                when 'unit_rate_3' then volumes.rate_3_mwh
            end
        ) as weighted_mwh
    from pseudo_load_coefficients as pseudo
    join user_type_volumes as volumes using (scenario, user_type)
    group by scenario, user_type, pseudo.level
),

user_loads as (
    select
        scenario,
        level,
        user_types.metering = 'unmetered' as is_unmetered,
        load_coefficients.max_kw,
        peak_contributions.weighted_mwh * network_use.active_use * 1000 / charging_years.year_hours as peak_kw,
        peak_kw * network_use.standing_charge_factor as replaced_kw,
        load_coefficients.chargeable_kw * network_use.standing_charge_factor * network_use.active_use as aggregate_kw
    from peak_contributions
    join network_use using (scenario, user_type, level)
    join load_coefficients using (scenario, user_type)
    join user_types using (user_type)
    join charging_years using (scenario)
),

totals as (
    select
        scenario,
        level,
        fsum(peak_kw) as simultaneous_load_kw,
        fsum(replaced_kw) as replaced_load_kw,
        fsum(aggregate_kw) as aggregate_load_kw,
        fsum(if(is_unmetered, max_kw, 0)) as unmetered_max_kw,
        fsum(if(is_unmetered, peak_kw, 0)) as unmetered_peak_kw
    from user_loads
    group by scenario, level
),

-- ¶80: at LV circuits, diversity is the excess of users' own maximum loads over their load at the peak.
measured_diversities as (
    select
        scenario,
        level,
        (aggregate_load_kw + unmetered_max_kw) / (replaced_load_kw + unmetered_peak_kw) - 1 as diversity_allowance
    from totals
    join year_rules using (scenario)
    where not year_rules.first_model
    union all
    -- Before 2020/21, unmetered supplies were left out.
    select scenario, level, aggregate_load_kw / replaced_load_kw - 1 from totals
    join year_rules using (scenario)
    where year_rules.first_model
),

allowances as (
    select
        scenario,
        level,
        coalesce(level_factors.diversity_allowance, measured.diversity_allowance) as diversity_allowance
    from measured_diversities as measured
    join level_factors using (scenario, level)
)

select
    scenario,
    level,
    totals.simultaneous_load_kw,  -- ¶61
    totals.replaced_load_kw,  -- The part of it that standing charges pay for.
    totals.aggregate_load_kw,  -- The chargeable load that takes that part's place.
    allowances.diversity_allowance,
    totals.simultaneous_load_kw - totals.replaced_load_kw
    + totals.aggregate_load_kw / (1 + allowances.diversity_allowance) as adjusted_load_kw
from totals
join allowances using (scenario, level)
