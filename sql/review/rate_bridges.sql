-- Why each rate moved from one year to the next: each step's effect on the unrounded rate, then rounding.
-- If either year's rates are on record, and its inputs give others, that gap comes first.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, year, tariff_position, component_position, tariff, position
with earlier_rates as materialized (
    -- Each part is materialized: left to order these joins, DuckDB makes tens of millions of rows on the way.
    select scenario, run as previous_run, tariff, component, unrounded_rate, rate, scheme, is_predecessor, gap_to_record
    from comparable_rates
),

movements as materialized (
    select
        bridge_runs.scenario,
        bridge_runs.later_run,
        later.tariff,
        earlier.tariff as label,
        later.component,
        later.rate - earlier.rate - (later.unrounded_rate - earlier.unrounded_rate) as rounding,
        later.gap_to_record - earlier.gap_to_record as gap
    from bridge_runs
    join review_rates as later on bridge_runs.scenario = later.scenario and bridge_runs.later_run = later.run
    join earlier_rates as earlier
        on
            bridge_runs.scenario = earlier.scenario and bridge_runs.previous_run = earlier.previous_run
            and later.tariff = earlier.tariff and later.component = earlier.component
    where bridge_runs.position = 1 and later.scheme = earlier.scheme and not earlier.is_predecessor and gap is not null
),

after_steps as materialized (
    select scenario, later_run, position, previous_run, tariff, component, review_rates.unrounded_rate
    from bridge_runs
    join review_rates using (scenario, run)
),

step_changes as materialized (
    select
        scenario, later_run, position, tariff, component, earlier_rates.tariff as label,
        after_steps.unrounded_rate - earlier_rates.unrounded_rate as change
    from after_steps
    join earlier_rates using (scenario, previous_run, tariff, component)
),

effects as (
    select scenario, later_run, tariff, step_changes.label, component, position, bridge_steps.step, step_changes.change
    from step_changes
    semi join movements using (scenario, later_run, tariff, component)
    join bridge_steps using (position)
    union all
    select scenario, later_run, tariff, label, component, (select count(*) + 1 from bridge_steps), 'rounding', rounding
    from movements
    union all
    select scenario, later_run, tariff, label, component, 0, 'gap to record', gap from movements
    union all
    select scenario, later_run, tariff, label, component, position, step, change from successor_bridges
)

select
    effects.scenario,
    review_runs.year,  -- The later of the two.
    effects.label as tariff,  -- Across 2021/22, the withdrawn tariff.
    component,
    effects.step,
    effects.change,  -- In the component's own unit.
    tariff_list.position as tariff_position,
    components.position as component_position,
    effects.position
from effects
join review_runs on effects.scenario = review_runs.scenario and effects.later_run = review_runs.run
join tariff_list on effects.tariff = tariff_list.tariff
join components using (component)
qualify
    effects.position > 0
    or bool_or(effects.position = 0 and effects.change != 0) over (partition by effects.scenario, effects.later_run)
