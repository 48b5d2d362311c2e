-- The peaking probabilities before 2021/22. The first model scaled red, amber and green to sum to 1, and until
-- 2017/18 it estimated black from the hours.
-- Law: original Schedule 16 ¶49; the details follow f20/power-models
-- Key: scenario, level
-- When: profile_classes
-- If idle: scenario integer, level varchar, in_red double, in_amber double, in_green double, in_black double
with hours as (
    select
        scenario,
        max(share_of_hours) filter (where band = 'amber') as amber,
        max(share_of_hours) filter (where band = 'yellow') as yellow
    from band_shares
    group by scenario
),

scaled as (
    select
        scenario,
        given.level,
        year_rules.estimates_black,
        if(year_rules.first_model, given.in_red + given.in_amber + given.in_green, 1) as total,
        given.in_red / total as in_red,
        given.in_amber / total as in_amber,
        given.in_green / total as in_green,
        given.in_black
    from level_peaking as given
    join year_rules using (scenario)
    where year_rules.profile_classes
)

select
    scenario,
    scaled.level,
    scaled.in_red,
    scaled.in_amber,
    scaled.in_green,
    case
        when not scaled.estimates_black or hours.yellow is null then scaled.in_black
        when scaled.in_black = 0 then scaled.in_red + scaled.in_amber * (1 - hours.yellow / hours.amber)
        else least(scaled.in_black, scaled.in_red + scaled.in_amber)
    end as in_black
from scaled
join hours using (scenario)
