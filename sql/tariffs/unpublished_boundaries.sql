-- The LDNO boundaries whose tariffs cannot be published, because their discounts are not known.
-- Law: Schedule 29
-- Key: scenario, position
select
    scenario,
    boundaries.position,
    boundary
from charging_years
cross join boundaries
anti join ldno_discounts_used using (scenario, boundary)
where boundaries.is_higher
