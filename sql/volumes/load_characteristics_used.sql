-- The load and coincidence factors that the tariffs use.
-- Law: Schedule 16 ¶42-43
-- Key: scenario, user_type
select
    scenario,
    user_type,
    load_factor,
    coincidence_factor
from load_characteristics
