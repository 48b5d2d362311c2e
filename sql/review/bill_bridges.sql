-- Why each typical bill moved from one year to the next: each step's effect on the unrounded bill, then rounding.
-- If either year's rates are on record, and its inputs give others, that gap comes first.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, year, tariff_position, position
with totals as (
    select scenario, run, tariff, fsum(unrounded_amount) as total, fsum(amount) as rounded_total from run_bills
    group by scenario, run, tariff
),

steps as (
    select
        bridge_runs.scenario,
        review_runs.year,
        after_step.tariff,
        bridge_runs.position,
        bridge_steps.step,
        bridge_runs.cause,
        after_step.total - before_step.total as change,
        after_step.rounded_total - before_step.rounded_total as rounded_change
    from bridge_runs
    join bridge_steps using (position)
    join review_runs on bridge_runs.scenario = review_runs.scenario and bridge_runs.later_run = review_runs.run
    join totals as after_step on bridge_runs.scenario = after_step.scenario and bridge_runs.run = after_step.run
    join totals as before_step
        on
            bridge_runs.scenario = before_step.scenario and bridge_runs.previous_run = before_step.run
            and after_step.tariff = before_step.tariff
),

gaps as (
    select scenario, year, tariff, max(typical_bills.change) - fsum(steps.rounded_change) as gap
    from steps
    join typical_bills using (scenario, year, tariff)
    group by scenario, year, tariff
),

effects as (
    select scenario, year, tariff, position, step, cause, change from steps
    union all
    select scenario, year, tariff, 0, 'gap to record', 'the gap between published and recalculated rates', gap from gaps
    qualify bool_or(abs(gap) > 1e-6) over (partition by scenario, year)
),

all_effects as (
    select scenario, year, tariff, position, step, cause, change from effects
    union all
    select
        scenario,
        year,
        tariff,
        max(effects.position) + 1,
        'rounding',
        'rounding',
        max(typical_bills.change) - fsum(effects.change)
    from effects
    join typical_bills using (scenario, year, tariff)
    group by scenario, year, tariff
)

select
    scenario,
    year,  -- The later of the two.
    tariff,
    typical_bills.bill_unit,
    all_effects.step,
    all_effects.change,
    typical_bills.tariff_position,
    all_effects.position,
    all_effects.cause
from all_effects
join typical_bills using (scenario, year, tariff)
where typical_bills.change is not null
