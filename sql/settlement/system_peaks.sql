-- The half hour of each year's system maximum: the earliest, if there is a tie.
-- Law: Schedule 16 ¶42
-- Key: scenario, start_year
-- When: history_files
select
    scenario,
    start_year,
    settlement_date,
    settlement_period,
    2 * kwh as peak_kw,
    48 * date_diff('day', make_date(start_year, 4, 1), make_date(start_year + 1, 4, 1)) as year_half_hours,
    count(*) over (partition by scenario, start_year) as half_hours  -- How many the system series has.
from half_hourly_load
where user_type = 'system'
qualify
    row_number() over (partition by scenario, start_year order by kwh desc, settlement_date asc, settlement_period asc)
    = 1
