-- The equivalent of each withdrawn rate in each run of a bridge across 2021/22. For a unit rate, it is the successor's
-- three rates weighted by the withdrawn rate's split over the time bands.
-- A rate under another scheme of time bands has no equivalent.
-- Law: DCP 268 tables 4-7; the weighting is this project's own
-- Key: scenario, later_run, run, tariff, component, successor
with first_step as (
    select scenario, later_run, previous_run as run from bridge_runs
    where position = 1
),

links as (
    select
        scenario,
        first_step.later_run,
        tariff,
        component,
        earlier.scheme,
        successors.successor,
        successors.band,
        if(components.charge = 'units', splits.band_component, component) as successor_component,
        if(components.charge = 'units', splits.share, 1) as weight
    from first_step
    join review_rates as earlier using (scenario, run)
    join tariff_successions as successors using (tariff)
    join tariff_list using (tariff)
    join components using (component)
    left join review_splits as splits using (scenario, run, user_type, component)
    where successors.kind != 'renamed'
)

select
    links.scenario,
    links.later_run,
    bridge_runs.run,
    links.tariff,
    links.component,
    links.successor,
    -- A successor with residual bands is set against the withdrawn tariff once for each.
    if(links.band = 'Unbanded', links.tariff, links.tariff || ' ' || links.band) as label,
    fsum(links.weight * later.unrounded_rate) as unrounded_rate,
    fsum(links.weight * later.rate) as rate,
    fsum(links.weight * later.gap_to_record) as gap_to_record
from links
join bridge_runs using (scenario, later_run)
join review_rates as later
    on
        links.scenario = later.scenario and bridge_runs.run = later.run and links.successor = later.tariff
        and links.successor_component = later.component and links.scheme = later.scheme
group by links.scenario, links.later_run, bridge_runs.run, links.tariff, links.component, links.successor, links.band
