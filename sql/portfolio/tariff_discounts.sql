-- The tariffs to publish, each with its discount. An LDNO tariff whose discount is not known is left out.
-- Law: Schedule 16 ¶125-126; Schedule 29
-- Key: scenario, tariff
with tariffs_of_year as (
    select
        year_rules.scenario,
        tariff_list.tariff,
        user_type,
        tariff_list.band,
        boundary,
        -- ¶126: at the LV and HV boundaries generation keeps its whole credit, and pays no fixed charge.
        user_types.is_generation and boundary in ('LV', 'HV') as keeps_credit,
        if(user_types.is_generation, supplies.generation_end_user, supply) as end_user
    from tariff_list
    join user_types using (user_type)
    join supplies using (supply)
    join boundaries using (boundary)
    join year_rules on if(year_rules.banded_tariffs, tariff_list.listed_with_bands, tariff_list.listed_before_bands)
)

select
    scenario,
    tariffs_of_year.tariff,
    tariffs_of_year.user_type,
    tariffs_of_year.band,
    boundary,
    if(tariffs_of_year.keeps_credit, 1, coalesce(given.discount, 0)) as fixed_discount,  -- On the fixed charge.
    if(tariffs_of_year.keeps_credit, 0, coalesce(given.discount, 0)) as other_discount  -- On every other component.
from tariffs_of_year
left join ldno_discounts_used as given using (scenario, boundary, end_user)
where boundary = 'All the way' or tariffs_of_year.keeps_credit or given.discount is not null
