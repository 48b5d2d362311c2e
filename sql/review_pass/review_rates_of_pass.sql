-- Every rate of every run, before and after rounding.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run, tariff, component
select
    pass_runs.owner as scenario,
    pass_runs.scenario as run,
    tariff,
    component,
    rates.unrounded_rate,
    rates.rate,
    user_types_of_year.scheme,  -- Unit rates under different schemes of time bands cannot be compared.
    -- The rate on record for the run's year, less this one. Empty if the record lacks this rate.
    if(pass_runs.recorded_run is null, 0, round(recorded.rate - rates.rate, 9)) as gap_to_record
from pass_runs
join rates using (scenario)
join tariff_list using (tariff)
join user_types_of_year using (scenario, user_type)
left join
    (select run as recorded_run, tariff, component, rate from pass_recorded_rates) as recorded
    using (recorded_run, tariff, component)
union all
select pass_records.owner, run, tariff, component, rate as unrounded_rate, rate, scheme, 0 from pass_recorded_rates
join pass_records using (run)
