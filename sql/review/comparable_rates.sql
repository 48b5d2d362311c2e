-- Every run's rates under every name that a later run may know them by. Before bands, a band has its user type's rate.
-- Before 2021/22, a tariff has the rates of its main predecessor.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run, tariff, component
-- Stored as: view
with names as (
    select tariff, tariff as known_as, false as is_predecessor, false as has_one_rate from tariff_list
    union all
    select unbanded.tariff, banded.tariff as known_as, false, false
    from tariff_list as unbanded
    join tariff_list as banded using (user_type, boundary)
    where unbanded.band = 'Unbanded' and banded.band != 'Unbanded'
    union all
    select tariff, successor as known_as, kind = 'main', kind = 'main' and unit_rates = 1 from tariff_successions
    where kind != 'other'
),

-- A predecessor's single unit rate applies in every time band.
links as (
    select
        names.tariff,
        names.known_as,
        names.is_predecessor,
        components.component as known_component,
        if(names.has_one_rate and components.charge = 'units', 'unit_rate_1', components.component) as component
    from names
    cross join components
)

select
    review_rates.scenario,
    review_rates.run,
    links.known_as as tariff,
    links.known_component as component,
    review_rates.unrounded_rate,
    review_rates.rate,
    review_rates.scheme,
    links.is_predecessor,
    links.tariff as listed_as,  -- The name that the tariff had in that run.
    review_rates.gap_to_record
from review_rates
join links using (tariff, component)
