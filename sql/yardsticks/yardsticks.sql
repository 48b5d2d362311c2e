-- The tariffs before revenue matching.
-- Law: Schedule 16 ¶67-88
-- Key: scenario, user_type, component
select
    scenario,
    user_type,
    component,
    fsum(assets + operating + transmission_exit) as yardstick  -- In the component's own unit.
from yardstick_terms
group by scenario, user_type, component
