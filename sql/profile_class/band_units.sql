-- Each user type's units in each time band, before 2021/22.
-- Law: original Schedule 16 ¶42(c), 72
-- Key: scenario, user_type, component
-- When: profile_classes
-- If idle: scenario integer, user_type varchar, component varchar, units_mwh double
select
    scenario,
    user_type,
    rate_splits.band_component as component,
    fsum(rate_splits.share * coalesce(volumes.quantity, 0)) as units_mwh
from rate_splits
left join equivalent_volumes as volumes using (scenario, user_type, component)
group by scenario, user_type, rate_splits.band_component
