-- Network unavailability rebates, for each generator and each charging year that its outages touch.
-- Law: original Schedule 16 ¶183-184; Central Networks' 2010 statement ¶62-65
-- Key: scenario, generator, rebate_year
-- When: outages
with counted as (
    select scenario, generator, start_time, end_time, if(kind = 'pre_arranged', 0.5, 1) as weight
    from outages
    where kind != 'exempt' and end_time - start_time >= interval 3 minute
),

-- Cut time at each start, end and 1 April: within a piece, the same outages and the same year apply throughout.
cuts as (
    select scenario, generator, unnest([start_time, end_time]) as cut from counted
    union
    select
        scenario, generator, timezone('UTC', timezone('Europe/London', make_timestamp(cut_year, 4, 1, 0, 0, 0))) as cut
    from
        (select scenario, generator, unnest(range(year(start_time), year(end_time) + 1)) as cut_year from counted
        ) as years
),

pieces as (
    select
        scenario, generator, cut as from_time, lead(cut) over (partition by scenario, generator order by cut) as to_time
    from cuts
),

-- Overlaps count once, at the higher weight. Times are in UTC, so hours are elapsed ones.
weighted as (
    select
        scenario,
        generator,
        pieces.from_time,
        max(counted.weight) * epoch(pieces.to_time - pieces.from_time) / 3600 as hours
    from pieces
    join counted using (scenario, generator)
    where counted.start_time <= pieces.from_time and pieces.to_time <= counted.end_time
    group by scenario, generator, pieces.from_time, pieces.to_time
),

dated as (
    select scenario, generator, from_time, hours from weighted
    union all
    select scenario, generator, start_time, 0 from outages
),

yearly as (
    select
        scenario,
        generator,
        year_name(charging_year_of(timezone('Europe/London', timezone('UTC', from_time)))) as rebate_year,
        fsum(hours) as interrupted_hours
    from dated
    group by scenario, generator, rebate_year
),

capped as (
    select
        scenario,
        generator,
        yearly.rebate_year,
        yearly.interrupted_hours,
        2 * generators.capacity_mw * greatest(yearly.interrupted_hours - generators.baseline_hours, 0) as uncapped_gbp,
        spreadsheet_round(least(uncapped_gbp, generators.export_charges_gbp), 2) as capped_gbp
    from yearly
    join rebate_generators as generators using (scenario, generator)
)

select
    scenario,
    generator,
    rebate_year,
    interrupted_hours,  -- A pre-arranged outage counts half.
    uncapped_gbp,
    if(capped_gbp < 5, 0, capped_gbp) as rebate_gbp
from capped
