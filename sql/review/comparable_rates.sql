-- Every run's rates under every name that another run may know them by: before bands, a band has its user type's rate.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run, tariff, component
-- Stored as: view
with names as (
    select tariff, tariff as known_as from tariff_list
    union all
    select unbanded.tariff, banded.tariff as known_as
    from tariff_list as unbanded
    join tariff_list as banded using (user_type, boundary)
    where unbanded.band = 'Unbanded' and banded.band != 'Unbanded'
)

select
    review_rates.scenario,
    review_rates.run,
    names.known_as as tariff,
    review_rates.component,
    review_rates.unrounded_rate,
    review_rates.rate
from review_rates
join names using (tariff)
