-- The quality of each user type's history in each year.
-- Law: Schedule 16 ¶43
-- Key: scenario, start_year, user_type
-- When: history_files
with series_totals as (
    select scenario, user_type, start_year, sum(estimated_readings) / sum(readings) as estimated_share
    from series_quality
    group by scenario, user_type, start_year
),

gaps as (
    select scenario, user_type, start_year, sum(missing_half_hours)::bigint as missing_half_hours from history_gaps
    group by scenario, user_type, start_year
),

spikes as (
    select scenario, user_type, charging_year_of(settlement_date) as start_year, count(*) as spikes from history_spikes
    group by scenario, user_type, charging_year_of(settlement_date)
)

select
    scenario,
    start_year,
    user_type,
    coalesce(gaps.missing_half_hours, 0) as missing_half_hours,
    series_totals.estimated_share,
    coalesce(spikes.spikes, 0) as spikes
from yearly_load_factors
join series_totals using (scenario, user_type, start_year)
left join gaps using (scenario, user_type, start_year)
left join spikes using (scenario, user_type, start_year)
