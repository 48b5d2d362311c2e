-- Each run of the review pack, with its revenue: a year, a step of a bridge, or a year's rates as they are on record.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, run
with revenues as (
    select
        scenario as inputs_run,
        charging_years.matching_method,
        asset_scaling.scaling_factor,
        reconciliation.* exclude (scenario)
    from revenue_reconciliation as reconciliation
    join charging_years using (scenario)
    join asset_scaling using (scenario)
),

runs as (
    select
        pass_runs.owner, scenario as run, pass_runs.year, pass_runs.rules_year,
        pass_runs.is_year and pass_runs.recorded_run is null as is_year,
        charging_years.days, scenario as inputs_run,
        year_rules.banded_tariffs, year_rules.residual_method, year_rules.has_exceeded_capacity
    from pass_runs
    join charging_years using (scenario)
    join year_rules using (scenario)
    union all
    select
        owner, run, year, year as rules_year, true, days, inputs_run,
        banded_tariffs, residual_method, has_exceeded_capacity
    from pass_records
)

select
    runs.owner as scenario,  -- The year whose review pack this is.
    runs.run,  -- Below 0 for rates that are on record.
    runs.year,
    runs.rules_year,
    runs.is_year,  -- False for a step of a bridge, and for the calculation of a year that is on record.
    runs.days,
    runs.banded_tariffs,
    coalesce(revenues.matching_method, runs.residual_method) as matching_method,
    revenues.scaling_factor,
    revenues.target_revenue_gbp,  -- Empty, like all the revenue, for a year that has rates and no inputs.
    revenues.revenue_before_matching_gbp,
    revenues.residual_gbp,
    revenues.pass_through_gbp,
    revenues.tariff_revenue_gbp,
    revenues.left_over_gbp,
    revenues.rounding_gbp,
    revenues.rounding_limit_gbp,
    revenues.adjustments_gbp,
    runs.has_exceeded_capacity
from runs
left join revenues using (inputs_run)
