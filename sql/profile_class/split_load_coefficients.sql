-- Before 2021/22, load at a network level's peak for each kW of average load on a unit rate: the equalised
-- coefficients of the time bands that the rate spans.
-- Law: original Schedule 16 ¶68, 71-72
-- Key: scenario, user_type, level, component
-- When: profile_classes
-- If idle: scenario integer, user_type varchar, level varchar, component varchar, pseudo_coefficient double
with bands as (
    select
        scenario,
        user_type,
        band_coefficients.level,
        band_coefficients.component as band_component,
        band_coefficients.band_coefficient,
        coalesce(user_types.partner, user_type) as partner
    from band_coefficients
    join user_types using (user_type)
)

select
    scenario,
    user_type,
    level,
    rate_splits.component,
    fsum(
        rate_splits.share * bands.band_coefficient * coalesce(factors.equalising_factor, 1)
        * if(user_type = partner, coalesce(factors.equalising_ratio, 1), 1)
    ) as pseudo_coefficient
from bands
join rate_splits using (scenario, user_type, band_component)
left join equalising_factors as factors using (scenario, partner, level)
group by scenario, user_type, level, rate_splits.component
