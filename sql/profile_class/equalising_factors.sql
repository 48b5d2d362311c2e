-- From 2015/16 to 2020/21, the factors that make a profiled customer pay the same on its half-hourly partner's tariff.
-- Law: Schedule 16 ¶72A, before DCP 268
-- Key: scenario, partner, level
-- When: profile_classes
with partners as (
    select scenario, user_type as partner, level, component, band_coefficient, band_units.units_mwh
    from band_coefficients
    join band_units using (scenario, user_type, component)
),

-- The load of the profiled types on their own coefficients, and on their partner's.
profiled_loads as (
    select
        scenario,
        partner,
        level,
        fsum(band_units.units_mwh * own.band_coefficient) as profiled,
        fsum(band_units.units_mwh * partners.band_coefficient) as as_half_hourly
    from band_coefficients as own
    join band_units using (scenario, user_type, component)
    join user_types using (user_type)
    join partners using (scenario, partner, level, component)
    group by scenario, partner, level
),

partner_loads as (
    select scenario, partner, level, fsum(units_mwh * band_coefficient) as half_hourly from partners
    group by scenario, partner, level
)

select
    scenario,
    partner,
    level,
    if(profiled = 0 or as_half_hourly = 0, 1, profiled / as_half_hourly) as equalising_ratio,  -- On the partner.
    -- On them all, so that their load together is unchanged.
    if(profiled = 0, 1, (profiled + half_hourly) / (profiled + half_hourly * equalising_ratio)) as equalising_factor
from profiled_loads
join partner_loads using (scenario, partner, level)
