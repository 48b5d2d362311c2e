-- The LDNO discounts that the tariffs use.
-- Law: Schedule 29
-- Key: scenario, boundary, end_user
select
    scenario,
    boundary,
    end_user,
    discount
from ldno_discounts
