-- Load at a network level's peak for each kW of average load in a time band.
-- Law: Schedule 16 ¶70
-- Key: scenario, user_type, level, component
with metered_shares as (
    select
        scenario,
        max(share_of_hours) filter (where band = 'red') as red,
        max(share_of_hours) filter (where band = 'amber') as amber,
        max(share_of_hours) filter (where band = 'green') as green
    from band_shares
    where scheme = 'metered'
    group by scenario
),

-- A level with no probabilities is as likely to peak in one hour as in any other.
probabilities as (
    select
        scenario,
        given.level,
        given.red + given.amber + given.green = 0 as is_flat,
        if(is_flat, metered_shares.red, given.red) as in_red,
        if(is_flat, metered_shares.amber, given.amber) as in_amber,
        if(is_flat, metered_shares.green, given.green) as in_green,
        given.black as in_black
    from peaking_probabilities as given
    join metered_shares using (scenario)
),

peaking_ratios as (
    select
        scenario,
        band_shares.scheme,
        probabilities.level,
        band_shares.component,
        case band_shares.band
            when 'red' then probabilities.in_red
            when 'amber' then probabilities.in_amber
            when 'green' then probabilities.in_green
            when 'black' then probabilities.in_black
            when 'yellow' then probabilities.in_red + probabilities.in_amber - probabilities.in_black
        end / band_shares.share_of_hours as peaking_ratio
    from probabilities
    join band_shares using (scenario)
)

select
    scenario,
    user_type,
    peaking_ratios.level,
    peaking_ratios.component,
    load_coefficients.correction_factor * peaking_ratios.peaking_ratio as pseudo_coefficient
from load_coefficients
join user_types using (user_type)
join peaking_ratios using (scenario, scheme)
