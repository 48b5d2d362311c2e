-- The first day of the charging year, and its length.
-- Law: Schedule 16 ¶68
-- Key: scenario
select
    scenario,
    start_date,
    date_diff('day', start_date, start_date + interval 1 year)::integer as days
from year_rules
