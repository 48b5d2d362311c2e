-- The figures by which a volume forecast is judged, each with its limits. unexpected_volumes tests them.
-- Law: Schedule 16 ¶52
-- Key: scenario, expectation, user_type, subject, basis
with forecast as (
    select
        scenario,
        user_type,
        coalesce(totals.units_mwh, 0) as units_mwh,
        totals.rate_1_mwh,
        totals.rate_2_mwh,
        totals.rate_3_mwh,
        coalesce(totals.mpans, 0) as mpans,
        totals.capacity_kva * charging_years.year_hours / 1000 as capacity_mwh
    from charging_years
    join user_types_of_year using (scenario)
    left join (
        from volume_totals
        where basis = 'forecast'
    ) as totals
        using (scenario, user_type)
),

earlier as (
    select
        *,
        units_mwh / fsum(units_mwh) over (partition by scenario, basis) as share_of_all_units
    from volume_totals
    where basis != 'forecast'
),

indicators as (
    select scenario, user_type, 'mwh_per_mpan' as expectation, '' as subject, '' as basis, units_mwh / mpans as figure
    from forecast
    union all
    select scenario, user_type, 'rate_1_share', '', '', rate_1_mwh / units_mwh from forecast
    union all
    select scenario, user_type, 'capacity_utilisation', '', '', units_mwh / capacity_mwh from forecast
    union all
    select scenario, user_type, 'change_in_units', '', earlier.basis, forecast.units_mwh / earlier.units_mwh - 1
    from forecast join earlier using (scenario, user_type)
    union all
    select scenario, user_type, 'change_in_mpans', '', earlier.basis, forecast.mpans / earlier.mpans - 1
    from forecast join earlier using (scenario, user_type)
    union all
    select
        scenario, user_type, 'change_in_band_share', unnest(['rate_1_mwh', 'rate_2_mwh', 'rate_3_mwh']), earlier.basis,
        unnest([
            forecast.rate_1_mwh / forecast.units_mwh - earlier.rate_1_mwh / earlier.units_mwh,
            forecast.rate_2_mwh / forecast.units_mwh - earlier.rate_2_mwh / earlier.units_mwh,
            forecast.rate_3_mwh / forecast.units_mwh - earlier.rate_3_mwh / earlier.units_mwh
        ])
    from forecast join earlier using (scenario, user_type)
    union all
    select
        scenario,
        user_type,
        'units_continue',
        '',
        earlier.basis,
        if(forecast.units_mwh > 1e-9, 0, earlier.share_of_all_units)
    from forecast join earlier using (scenario, user_type)
    where earlier.basis = 'the year before' and earlier.units_mwh > 0
    union all
    select scenario, user_type, 'gap_to_register', band, measure, gap from register_gaps
)

select
    indicators.scenario,
    indicators.expectation,
    indicators.user_type,
    indicators.subject,  -- The column or band concerned, if only one is.
    indicators.basis,  -- What the forecast is compared with.
    indicators.figure,
    coalesce(own.low, for_all.low, defaults.low) as low,
    coalesce(own.high, for_all.high, defaults.high) as high
from indicators
left join default_volume_limits as defaults
    on
        indicators.expectation = defaults.expectation
        and indicators.user_type = coalesce(defaults.user_type, indicators.user_type)
left join volume_limits as own
    on
        indicators.scenario = own.scenario
        and indicators.expectation = own.expectation
        and indicators.user_type = own.user_type
left join volume_limits as for_all
    on
        indicators.scenario = for_all.scenario
        and indicators.expectation = for_all.expectation
        and for_all.user_type is null
where (defaults.expectation is not null or own.expectation is not null) and not isnan(indicators.figure)
