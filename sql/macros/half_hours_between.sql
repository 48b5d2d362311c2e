-- Every settlement period of the UK clock days from first_date to last_date: 48 a day, but 46 and 50 at clock changes.
create or replace macro half_hours_between(first_date, last_date) as table
    with dates as (
        select unnest(generate_series(first_date::date, last_date::date, interval 1 day)) as midnight
    ),

    days as (
        select
            midnight,
            timezone('UTC', timezone('Europe/London', midnight)) as start_utc,
            date_diff('minute', start_utc, timezone('UTC', timezone('Europe/London', midnight + interval 1 day)))
            // 30 as periods
        from dates
    ),

    periods as (
        select
            midnight,
            start_utc,
            periods,
            unnest(generate_series(1, periods)) as settlement_period
        from days
    )

    select
        midnight::date as settlement_date,
        settlement_period,
        start_utc + to_minutes(30 * (settlement_period - 1)) as utc_start,
        -- The clocks change at 01:00 UTC: after period 2 of the short day, and after period 4 of the long one.
        30 * (
            settlement_period - 1 + if(settlement_period > if(periods = 50, 4, 2), 48 - periods, 0)
        ) as clock_minute
    from periods
