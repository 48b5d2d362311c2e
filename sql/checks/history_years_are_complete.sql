-- No year of history is left out for being incomplete, when it would otherwise be in the average.
-- Checks: average_load_factors
-- Severity: warning
with later_years as (
    select scenario, yearly.user_type, yearly.start_year, count(averaged.start_year) as used_since
    from yearly_load_factors as yearly
    left join (select scenario, user_type, start_year from averaged_years) as averaged using (scenario, user_type)
    where not yearly.is_complete and (averaged.start_year is null or averaged.start_year > yearly.start_year)
    group by scenario, yearly.user_type, yearly.start_year
)

select
    scenario,
    'settlement/' as file,
    format(
        '{} is incomplete, and is not used, for {}. A year needs {:g}% of its half hours, as does the system, '
        || 'with the system''s peak among them, and some load.',
        year_name(start_year), string_agg(user_type, ', ' order by user_type), 100 * max(thresholds.complete_share)
    ) as message
from yearly_load_factors as yearly
join history_limits using (scenario)
cross join history_thresholds as thresholds
left join later_years using (scenario, user_type, start_year)
where
    not yearly.is_complete and start_year <= history_limits.last_start_year
    and coalesce(later_years.used_since, 0) < thresholds.years_averaged
group by scenario, start_year
