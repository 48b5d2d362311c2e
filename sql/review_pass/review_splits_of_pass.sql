-- Before 2021/22, the share of each unit rate's units in each time band, in each year.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run, user_type, component, band_component
select
    pass_runs.owner as scenario,
    pass_runs.scenario as run,
    rate_splits.user_type,
    rate_splits.component,
    rate_splits.band_component,
    rate_splits.share
from pass_runs
join rate_splits using (scenario)
where pass_runs.is_year or pass_runs.recorded_run is not null
