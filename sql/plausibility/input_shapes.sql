-- Rows whose place in their table looks like a slip, whatever their size: left in, lost, repeated, moved or summed.
-- Law: Schedule 16 ¶16
-- Key: scenario, input_table, expectation, row_key
with this_year as (
    from input_rows
    where not is_last_year
),

last_year as (
    from input_rows
    where is_last_year
),

-- A small line or tariff may well be the same two years running, but not a tenth of a table, or of the revenue.
left_in as (
    select scenario, input_table, row_key, this_year.size, last_year.contents is not null as is_same
    from this_year
    left join last_year using (scenario, input_table, row_key, contents)
    where this_year.must_change and this_year.size != 0
    window of_table as (partition by scenario, if(this_year.is_money_line, 'revenue', input_table))
    qualify
        is_same
        and 10 * fsum(abs(this_year.size)) filter (where is_same) over of_table
        >= fsum(abs(this_year.size)) over of_table
),

outside_lines as (
    select scenario, input_table from this_year
    where kind = 'outside_cdcm' or input_table = 'ehv_revenue'
),

lost as (
    select scenario, input_table, row_key, size, is_money_line from last_year
    anti join this_year using (scenario, input_table, row_key)
    where
        is_due and size is distinct from 0
        -- Revenue outside the CDCM can be had in several ways, so it is lost only if the year gives it the same way,
        -- or has none.
        and (
            (kind is distinct from 'outside_cdcm' and input_table != 'ehv_revenue')
            or (scenario, input_table) in (select (scenario, input_table) from outside_lines)
            or scenario not in (
                select scenario from target_revenue_used
                where kind = 'outside_cdcm'
            )
        )
),

last_years_lists as (
    select scenario, input_table, count(*) as line_count from last_year
    where is_money_line
    group by scenario, input_table
),

new_rows as (
    from this_year
    anti join last_year using (scenario, input_table, row_key)
),

-- A list is renamed if most of last year's lines have gone, and new ones have come.
renamed_lists as (
    select scenario, input_table from lost
    join last_years_lists using (scenario, input_table)
    semi join new_rows using (scenario, input_table)
    group by scenario, input_table, last_years_lists.line_count
    having count(*) > greatest(last_years_lists.line_count / 2, 1)
),

lines as (
    select
        scenario, input_table, row_key, position, kind, size,
        fsum(size) over so_far as plain_gbp,
        fsum(signed_revenue_gbp(kind, size)) over so_far as signed_gbp,
        count(*) filter (where size != 0) over so_far as counted_lines
    from this_year
    where is_money_line
    window so_far as (partition by scenario, input_table order by position)
),

-- Each line beside each run of up to thirty lines that ends just above it, or starts just below it.
runs as (
    select
        scenario, input_table, row_key, size, lengths.length,
        if(lengths.length < 0, position + lengths.length - 1, position) as before_run,
        if(lengths.length < 0, position - 1, position + lengths.length) as end_of_run
    from lines
    cross join range(-30, 31) as lengths (length)
    where abs(lengths.length) > 1 and size != 0 and before_run >= 0
),

subtotals as (
    select runs.scenario, runs.input_table, runs.row_key, runs.size, arg_min(runs.length, abs(runs.length)) as length
    from runs
    join lines as ends
        on runs.scenario = ends.scenario and runs.input_table = ends.input_table and runs.end_of_run = ends.position
    left join lines as starts
        on
            runs.scenario = starts.scenario and runs.input_table = starts.input_table
            and runs.before_run = starts.position
    where
        ends.counted_lines - coalesce(starts.counted_lines, 0) > 1
        and least(
            abs(ends.plain_gbp - coalesce(starts.plain_gbp, 0) - runs.size),
            abs(ends.signed_gbp - coalesce(starts.signed_gbp, 0) - runs.size)
        ) <= 1 + abs(runs.size) / 1e5  -- A subtotal may have been rounded.
    group by runs.scenario, runs.input_table, runs.row_key, runs.size
)

select
    scenario,
    input_table,
    'figures_are_new' as expectation,
    row_key,
    size,
    null as other  -- The row, kind or lines that this row is set against.
from left_in
union all
select
    scenario, input_table, if(renamed_lists.scenario is null, 'rows_continue', 'lines_keep_their_names'),
    lost.row_key, lost.size, null
from lost
left join renamed_lists using (scenario, input_table)
union all
select scenario, input_table, 'rows_differ', row_key, size, first(row_key) over alike from this_year
window alike as (partition by scenario, input_table, contents order by position)
qualify row_number() over alike > 1
union all
select scenario, input_table, 'lines_keep_their_kind', row_key, lines.size, last_year.kind from lines
join last_year using (scenario, input_table, row_key)
where lines.kind != last_year.kind
union all
select scenario, input_table, 'amounts_differ', row_key, size, first(row_key) over alike from lines
where size != 0
window alike as (partition by scenario, input_table, round(size) order by position)
qualify row_number() over alike > 1
union all
select
    scenario, input_table, 'no_line_is_a_subtotal', row_key, size,
    format('the {} lines {} it', abs(length), if(length < 0, 'above', 'below'))
from subtotals
