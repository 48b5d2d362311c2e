-- The share of each unit rate's units that falls in each time band, before 2021/22.
-- A rate with no shares given is spread evenly over the hours.
-- Law: original Schedule 16 ¶42(c)
-- Key: scenario, user_type, component, band_component
-- When: profile_classes
-- If idle: scenario integer, user_type varchar, component varchar, band_component varchar, share double
with totals as (
    select scenario, user_type, component, fsum(share) as share from unit_rate_splits
    group by scenario, user_type, component
),

bands as (
    select scenario, scheme, band, component as band_component, share_of_hours from band_shares
)

select
    scenario,
    user_type,
    component,
    bands.band_component,  -- The unit rate of the band, for a tariff that has one for each.
    case
        when of_year.basis = 'bands' then if(component = bands.band_component, 1, 0)
        when coalesce(totals.share, 0) = 0 then bands.share_of_hours
        else coalesce(given.share, 0) / totals.share
    end as share
from user_types_of_year as of_year
join year_rules using (scenario)
join user_type_components using (user_type)
join components using (component)
join bands using (scenario, scheme)
left join totals using (scenario, user_type, component)
left join unit_rate_splits as given using (scenario, user_type, component, band)
where year_rules.profile_classes and components.charge = 'units'
