-- Each typical customer's bill in each year, by component, with the change on the year before.
-- Law: Schedule 20 ¶1.1
-- Key: scenario, tariff_position, year
with years as (
    select scenario, run, year, row_number() over (partition by scenario order by year) as year_number from review_runs
    where is_year
),

bills as (
    select
        scenario,
        years.year,
        years.year_number,
        run_bills.tariff,
        run_bills.bill_unit,
        max(amount) filter (where component = 'unit_rate_1') as unit_rate_1,
        max(amount) filter (where component = 'unit_rate_2') as unit_rate_2,
        max(amount) filter (where component = 'unit_rate_3') as unit_rate_3,
        max(amount) filter (where component = 'fixed') as fixed,
        max(amount) filter (where component = 'capacity') as capacity,
        max(amount) filter (where component = 'exceeded_capacity') as exceeded_capacity,
        max(amount) filter (where component = 'reactive') as reactive,
        fsum(amount) as total,
        fsum(tariff_gbp) as tariff_gbp
    from run_bills
    join years using (scenario, run)
    group by scenario, years.year, years.year_number, run_bills.tariff, run_bills.bill_unit
)

select
    bills.scenario,
    bills.year,
    bills.tariff,
    bills.bill_unit,
    bills.unit_rate_1,
    bills.unit_rate_2,
    bills.unit_rate_3,
    bills.fixed,
    bills.capacity,
    bills.exceeded_capacity,
    bills.reactive,
    bills.total,
    bills.total - earlier.total as change,
    100 * (bills.total / nullif(earlier.total, 0) - 1) as change_percent,  -- Empty from zero.
    tariff_list.position as tariff_position,
    -- The change for all the tariff's customers, at the volumes of the year being set.
    bills.tariff_gbp - earlier.tariff_gbp as moved_gbp
from bills
join tariff_list using (tariff)
left join bills as earlier
    on
        bills.scenario = earlier.scenario and bills.tariff = earlier.tariff
        and bills.year_number = earlier.year_number + 1
