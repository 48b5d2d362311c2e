-- The money that an edit moves: the sum of the absolute changes in each rate's revenue, or at most the whole target.
-- Each scenario here is a trial with one edit, and its volumes price both sets of rates.
-- Law: Schedule 16 ¶89
-- Key: scenario
with unedited as (
    select scenario as untried, tariff, component, rate from rates
),

sums as (
    select
        scenario,
        trials.untried,
        fsum(abs(revenue_gbp(rates.rate - unedited.rate, volumes.quantity, components.is_daily, charging_years.days)))
            as moved_gbp
    from tariff_volumes as volumes
    join trials using (scenario)
    join rates using (scenario, tariff, component)
    join unedited using (untried, tariff, component)
    join components using (component)
    join charging_years using (scenario)
    group by scenario, trials.untried
)

select scenario, least(sums.moved_gbp, abs(revenue_targets.target_revenue_gbp)) as moved_gbp from sums
join revenue_targets using (scenario)
where isfinite(sums.moved_gbp)
