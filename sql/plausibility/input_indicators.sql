-- Each input with its limits, in the input's own unit: its usual ranges, and its distance from the year before or
-- from history.
-- Law: Schedule 16 ¶16
-- Key: scenario, input_table, row_key, input_column, expectation, per
with tariff_units as (
    select scenario, input_table, row_key, fsum(value) as units_mwh
    from input_values
    where input_table = 'volumes' and input_column like 'rate%mwh'
    group by scenario, input_table, row_key
),

scaled as (
    select
        ranges.*,
        cells.value,
        cells.previous_value,
        tariff_units.units_mwh,
        case ranges.per
            when '' then 1
            when 'area MWh' then area_sizes.size_mwh
            when 'other MWh' then tariff_units.units_mwh - if(input_column like 'rate%mwh', cells.value, 0)
            when 'service' then cells.value / nullif(cells.service_gbp, 0)
            else divisors.value
        end as scale
    from input_ranges as ranges
    join input_values as cells using (scenario, input_table, row_key, input_column)
    left join area_sizes using (scenario)
    left join tariff_units using (scenario, input_table, row_key)
    left join (
        select scenario, input_table as per_table, row_key as per_row, input_column as per_column, value
        from input_values
    ) as divisors
        using (scenario, per_table, per_row, per_column)
),

limited as (
    select
        *,
        coalesce(max(noise * scale) over (partition by scenario, input_table, row_key, input_column), 0) as slack,
        low * scale - slack as lowest,
        high * scale + slack as highest,
        scale * case
            when low > 0 then sqrt(low * coalesce(high, 100 * low))
            when high < 0 then -sqrt(low * high)
            else (coalesce(low, 0) + coalesce(high, 0)) / 10  -- A range that reaches zero has most values near it.
        end as middle,
        -- If last year's value was itself unusual, that is last year's finding.
        per != 'other MWh' and (previous_value < lowest or previous_value > highest) as was_unusual
    from scaled
    where scale > 0
),

-- Typed revenue outside the CDCM is taken off both years' totals, if both have some.
outside_revenues as (
    select
        scenario,
        fsum(size) filter (where not is_last_year) as this_year_gbp,
        fsum(size) filter (where is_last_year) as last_year_gbp
    from input_rows
    where input_table = 'target_revenue' and kind = 'outside_cdcm'
    group by scenario
    having this_year_gbp is not null and last_year_gbp is not null
),

targets as (
    select
        limited.*,
        previous_value - coalesce(outside.last_year_gbp, 0) as previous_target_gbp,
        previous_target_gbp + coalesce(outside.this_year_gbp, 0) as unmoved_gbp
    from limited
    left join outside_revenues as outside using (scenario)
    where input_table = 'target_revenue' and row_key = 'Total' and change is not null and previous_target_gbp > 0
)

select
    scenario,
    input_table,
    row_key,
    input_column,
    'usual_range' as expectation,
    per,  -- What the range was multiplied by.
    scale,
    value as figure,
    lowest as low,
    highest as high,
    middle as expected  -- A value in the middle of the range, or the year before's.
from limited
where coalesce(lowest, highest) is not null and not (may_be_zero and value = 0)
union all
select
    scenario,
    input_table,
    row_key,
    input_column,
    'change_in_input' as expectation,
    '' as per,
    1 as scale,
    value as figure,
    least(previous_value / change, previous_value * change, previous_value - slack) as low,
    greatest(previous_value / change, previous_value * change, previous_value + slack) as high,
    previous_value as expected
from limited
where
    change is not null and previous_value is not null and was_unusual is not true
    -- A tariff or a charge that had no volume last year is new, so only its usual range applies.
    and (input_table != 'volumes' or previous_value >= 1)
    and (input_table, row_key) != ('target_revenue', 'Total')
union all
-- The target may fall by as large a share as it may rise.
select
    scenario,
    input_table,
    row_key,
    input_column,
    'change_in_input' as expectation,
    '' as per,
    previous_target_gbp as scale,
    value as figure,
    unmoved_gbp - (change - 1) * previous_target_gbp as low,
    unmoved_gbp + (change - 1) * previous_target_gbp as high,
    unmoved_gbp as expected
from targets
union all
-- A factor that is given in place of the history's should be near it. A coincidence factor varies more.
select
    scenario,
    input_table,
    row_key,
    input_column,
    'factor_near_history' as expectation,
    '' as per,
    1 as scale,
    value as figure,
    measured.factor - measured.margin as low,
    measured.factor + measured.margin as high,
    measured.factor as expected
from input_values
join (
    select
        scenario, user_type as row_key, 'load_factor' as input_column, load_factor as factor, load_factor / 20 as margin
    from average_load_factors
    union all
    select scenario, user_type, 'coincidence_factor', coincidence_factor, 0.05 from average_load_factors
) as measured
    using (scenario, row_key, input_column)
semi join (
    select scenario, user_type as row_key from load_characteristics_used
    where origin = 'given'
) as given
    using (scenario, row_key)
where input_table = 'load_characteristics'
union all
-- A fixed charge is shared among a tariff's MPANs, so a demand tariff that sells units needs some.
select
    scenario,
    input_table,
    row_key,
    input_column,
    'mpans_with_units' as expectation,
    '' as per,
    tariff_units.units_mwh as scale,
    value as figure,
    1e-6 as low,
    null as high,
    1 as expected
from input_values
join tariff_units using (scenario, input_table, row_key)
where
    input_column = 'mpans' and tariff_units.units_mwh >= 1
    and row_key in (
        select tariff from tariff_list
        join user_types using (user_type)
        where boundary = 'All the way' and not is_generation and list_contains(charges, 'fixed')
    )
union all
-- A revenue line may be of any size and either sign, but one of a few pounds was probably meant to be millions.
select
    scenario,
    input_table,
    row_key,
    input_column,
    'revenue_in_pounds' as expectation,
    '' as per,
    1 as scale,
    value as figure,
    if(value > 0, 1000, null) as low,
    if(value < 0, -1000, null) as high,
    1e6 * value as expected
from input_values
where input_table in ('target_revenue', 'ehv_revenue') and value != 0
