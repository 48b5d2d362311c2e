-- Each year's target revenue, how it is made up, and how near the rounded tariffs come to it.
-- Law: Schedule 16 ¶89-94A; Schedule 20 ¶1.1
-- Key: scenario, year, position, line
with cells as (
    select scenario, year, row_key, input_column, amount, text from earlier_inputs
    where input_table = 'target_revenue'
    union all
    select scenario, year, row_key, input_column, amount, text from forecast_inputs
    where input_table = 'target_revenue'
),

items as (
    select scenario, year, max(text) filter (where input_column = 'kind') as kind, max(amount) as amount_gbp from cells
    group by scenario, year, row_key
),

totals as (
    select
        scenario,
        year,
        unnest([
            { 'position': 2, 'line': 'Target revenue', 'amount_gbp': target_revenue_gbp },
            { 'position': 3, 'line': 'Revenue before matching', 'amount_gbp': revenue_before_matching_gbp },
            { 'position': 4, 'line': 'Residual', 'amount_gbp': residual_gbp },
            { 'position': 5, 'line': 'Pass-through', 'amount_gbp': pass_through_gbp },
            { 'position': 6, 'line': 'Revenue from rounded tariffs', 'amount_gbp': tariff_revenue_gbp },
            { 'position': 7, 'line': 'Difference from target', 'amount_gbp': tariff_revenue_gbp - target_revenue_gbp },
            { 'position': 8, 'line': 'Of which rounding', 'amount_gbp': rounding_gbp },
            { 'position': 9, 'line': 'Of which a sum left over', 'amount_gbp': 0 - left_over_gbp }
        ]) as entry
    from review_runs
    where is_year and target_revenue_gbp is not null
)

select
    scenario,
    year,
    1 as position,
    'Target: ' || replace(replace(kind, '_', ' '), 'cdcm', 'CDCM') as line,
    fsum(signed_revenue_gbp(kind, amount_gbp)) as amount_gbp
from items
group by scenario, year, kind
union all
select scenario, year, entry.position, entry.line, entry.amount_gbp from totals
union all
select scenario, year, 10, 'One-off adjustments, on top of the target', adjustments_gbp from review_runs
where is_year and adjustments_gbp != 0
