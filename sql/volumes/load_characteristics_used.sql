-- The load and coincidence factors that the tariffs use. Row by row, the year's own file beats history, and history
-- beats an earlier year's file.
-- Law: Schedule 16 ¶42-43
-- Key: scenario, user_type
with candidates as (
    select scenario, user_type, load_factor, coincidence_factor, if(is_inherited, 'inherited', 'given') as origin
    from load_characteristics
    union all
    select scenario, user_type, load_factor, coincidence_factor, 'history' as origin from average_load_factors
)

select
    scenario,
    user_type,
    load_factor,
    coincidence_factor,
    origin  -- given, history or inherited.
from candidates
qualify
    row_number()
        over (partition by scenario, user_type order by list_position(['given', 'history', 'inherited'], origin))
    = 1
