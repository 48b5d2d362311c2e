-- Readings that nothing ranks agree with each other.
-- Checks: superseded_readings
-- Severity: error
with candidates as (
    select
        scenario,
        staged.kind,
        staged.series,
        staged.measurement_class,
        staged.quantity,
        staged.settlement_date,
        file_number,
        staged.first_period,
        staged.line,
        staged.line_step,
        superseded.outranked_periods,
        unnest(periods_of(staged.first_period, staged.period_count)) as settlement_period,
        unnest(staged.amounts) as amount
    from superseded_readings as superseded
    join staged_readings as staged using (scenario, file_number, stretch)
    where superseded.day_has_copies
),

numbered as (
    select
        scenario, kind, series, measurement_class, quantity, settlement_date, settlement_period, amount, file_number,
        line + line_step * (settlement_period - first_period) as line
    from candidates
    where is_kept(outranked_periods, settlement_period)
),

conflicts as (
    select
        scenario, series, quantity, settlement_date, settlement_period,
        min(amount) as low_amount,
        max(amount) as high_amount,
        arg_min(file_number, amount) as low_file,
        arg_max(file_number, amount) as high_file,
        arg_min(line, amount) as low_line,
        arg_max(line, amount) as high_line
    from numbered
    group by scenario, kind, series, measurement_class, quantity, settlement_date, settlement_period
    having min(amount) != max(amount)
),

first_conflicts as (
    select
        *,
        count(*) over file_pairs as conflict_count
    from conflicts
    window file_pairs as (partition by scenario, least(low_file, high_file), greatest(low_file, high_file))
    qualify row_number() over (file_pairs order by settlement_date, settlement_period, series, quantity) = 1
)

select
    first_conflicts.scenario,
    high.file,
    high_line as line,
    format(
        'Found {} kWh for {} ({}) on {}, period {}, but {}, row {}, has {}, and nothing ranks them. '
        || '{} half hours conflict in this way. Remove the wrong readings, or give each a settlement run.',
        high_amount / 1e6, series, quantity, settlement_date, settlement_period, low.file, low_line, low_amount / 1e6,
        conflict_count
    ) as message
from first_conflicts
join history_files as low on first_conflicts.scenario = low.scenario and low_file = low.file_number
join history_files as high on first_conflicts.scenario = high.scenario and high_file = high.file_number
