-- Each average rests on three complete years.
-- Checks: average_load_factors
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        'The factors of {} rest on only {} complete year{} of history, where the law asks for three. '
        || 'Add more if you can.',
        string_agg(averages.user_type, ', ' order by averages.user_type),
        averages.years,
        if(averages.years = 1, '', 's')
    ) as message
from average_load_factors as averages
cross join history_thresholds as thresholds
anti join (
    from load_characteristics
    where not is_inherited
) as given
    using (scenario, user_type)
where averages.years < thresholds.years_averaged
group by scenario, averages.years
