-- Why each withdrawn rate differs from its equivalent on the successor tariff: each step's effect, then rounding.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, later_run, label, component, position
with withdrawn as (
    select
        scenario, later_run, bridge_runs.previous_run as run, tariff, successor_rates.label, component,
        review_rates.unrounded_rate, review_rates.rate, review_rates.gap_to_record
    from successor_rates
    join bridge_runs using (scenario, later_run, run)
    join (select * rename (run as previous_run) from review_rates) as review_rates
        using (scenario, previous_run, tariff, component)
    where bridge_runs.position = 1 and review_rates.gap_to_record is not null
),

stages as (
    select scenario, later_run, run as previous_run, label, component, unrounded_rate from withdrawn
    union all
    select scenario, later_run, run as previous_run, label, component, unrounded_rate from successor_rates
)

select
    scenario, later_run, after_step.tariff, label, component, position, bridge_steps.step,
    after_step.unrounded_rate - before_step.unrounded_rate as change
from successor_rates as after_step
join bridge_runs using (scenario, later_run, run)
join bridge_steps using (position)
join stages as before_step using (scenario, later_run, previous_run, label, component)
union all
select
    scenario, later_run, tariff, label, component, (select count(*) + 1 from bridge_steps), 'rounding',
    later.rate - withdrawn.rate - (later.unrounded_rate - withdrawn.unrounded_rate)
from withdrawn
join successor_rates as later using (scenario, later_run, tariff, label, component)
where later.run = later_run
union all
select scenario, later_run, tariff, label, component, 0, 'gap to record', later.gap_to_record - withdrawn.gap_to_record
from withdrawn
join successor_rates as later using (scenario, later_run, tariff, label, component)
where later.run = later_run
