-- For each series and year: its readings, how many were estimated, and its first and last dates.
-- Law: Schedule 16 ¶43
-- Key: scenario, kind, series, user_type, start_year
-- When: history_files
with days as (
    select
        scenario,
        kind,
        series,
        user_type,
        settlement_date,
        bool_or(measurement_class is null) as lacks_class,
        bool_or(measurement_class is not null) as has_class,
        sum(period_count - bit_count(lost_periods))::bigint as readings,
        sum(if(is_estimated, period_count - bit_count(lost_periods), 0))::bigint as estimated_readings
    from owned_readings
    group by scenario, kind, series, user_type, settlement_date
)

select
    scenario,
    kind,
    series,
    user_type,  -- Empty for readings that match no user type.
    charging_year_of(settlement_date) as start_year,
    min(settlement_date) as first_date,
    max(settlement_date) as last_date,
    count(*) as days_read,
    count(*) filter (where readings < 46) as part_days,  -- Days with fewer readings than even the short day has.
    bool_or(lacks_class and has_class) as mixes_classes,  -- Some day has it with a measurement class and without.
    sum(readings)::bigint as readings,
    sum(estimated_readings)::bigint as estimated_readings
from days
group by scenario, kind, series, user_type, charging_year_of(settlement_date)
