-- Each demand user type's load factor and coincidence factor in each year of history.
-- Law: Schedule 16 ¶42
-- Key: scenario, start_year, user_type
-- When: history_files
with yearly as (
    select
        scenario,
        start_year,
        loads.user_type,
        count(*) as half_hours,
        fsum(loads.kwh) as total_kwh,
        max(loads.kwh) as maximum_kwh,
        max(loads.kwh) filter (
            where loads.settlement_date = peaks.settlement_date and loads.settlement_period = peaks.settlement_period
        ) as at_peak_kwh
    from half_hourly_load as loads
    left join system_peaks as peaks using (scenario, start_year)
    where loads.user_type != 'system'
    group by scenario, start_year, loads.user_type
)

select
    scenario,
    start_year,
    year_name(start_year) as history_year,
    yearly.user_type,
    least(yearly.total_kwh / yearly.half_hours / nullif(yearly.maximum_kwh, 0), 1) as load_factor,
    yearly.at_peak_kwh / nullif(yearly.maximum_kwh, 0) as coincidence_factor,
    yearly.half_hours,
    yearly.total_kwh / 1000 as mwh,
    2 * yearly.maximum_kwh as maximum_kw,
    peaks.settlement_date as system_peak_date,
    peaks.settlement_period as system_peak_period,
    coalesce(
        least(yearly.half_hours, peaks.half_hours) >= thresholds.complete_share * peaks.year_half_hours
        and yearly.at_peak_kwh is not null and yearly.maximum_kwh > 0,
        false
    ) as is_complete  -- It and the system have nearly every half hour, the system's peak among them.
from yearly
left join system_peaks as peaks using (scenario, start_year)
cross join history_thresholds as thresholds
