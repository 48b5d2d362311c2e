-- Each party's month at each settlement run. A later run owes the difference from the run before, with interest.
-- Where a run has nothing for a day and tariff, the run before it stands.
-- Law: original Schedule 16 ¶129-133; DCUSA Schedule 3 was not seen, so interest is simple and daily
-- Key: scenario, party, month, run_number, tariff_position, position
-- When: aggregated_data
with invoices as (
    select
        scenario, party, month, run_number,
        lag(run_number) over (partition by scenario, party, month order by run_number) as previous_run_number
    from (select distinct scenario, party, month, run_number from aggregated_usage) as runs
),

standing as (
    select
        scenario, party, month, invoices.run_number, usage.tariff,
        usage.mpans, usage.rate_1_kwh, usage.rate_2_kwh, usage.rate_3_kwh
    from invoices
    join aggregated_usage as usage using (scenario, party, month)
    where usage.run_number <= invoices.run_number
    qualify rank() over (
        partition by scenario, party, invoices.run_number, usage.settlement_date, coalesce(usage.llfc, usage.tariff)
        order by usage.run_number desc
    ) = 1
),

quantities as (
    select
        scenario, party, month, run_number, tariff, billing_rates.component, billing_rates.rate,
        sum(case billing_rates.component
            when 'unit_rate_1' then standing.rate_1_kwh
            when 'unit_rate_2' then standing.rate_2_kwh
            when 'unit_rate_3' then standing.rate_3_kwh
            else standing.mpans
        end::decimal(22, 8)) as quantity
    from standing
    join billing_rates using (tariff)
    where billing_rates.component = 'fixed' or billing_rates.component like 'unit_rate_%'
    group by scenario, party, month, run_number, tariff, billing_rates.component, billing_rates.rate
),

lines as (
    select
        *,
        billed_gbp(quantity, null, rate) as run_total_gbp,
        run_total_gbp - lag(run_total_gbp, 1, 0) over (
            partition by scenario, party, month, tariff, component order by run_number
        ) as amount_gbp
    from quantities
),

due as (
    select due_dates.month, settlement_runs.position as run_number, due_dates.due_date, due_dates.interest_rate
    from due_dates
    join settlement_runs using (run)
),

interest as (
    select
        lines.scenario, lines.party, lines.month, lines.run_number,
        sum(lines.amount_gbp) as principal_gbp,
        max(due.due_date - previous.due_date) as days,
        max(due.interest_rate) as interest_rate
    from lines
    join invoices using (scenario, party, month, run_number)
    left join due using (month, run_number)
    left join due as previous on lines.month = previous.month and invoices.previous_run_number = previous.run_number
    where previous_run_number is not null and exists (from due_dates)
    group by lines.scenario, lines.party, lines.month, lines.run_number
),

all_lines as (
    select
        scenario, party, month, run_number, tariff, component, quantity, null as days, rate, run_total_gbp, amount_gbp
    from lines
    union all
    select
        scenario, party, month, run_number, null, 'interest', principal_gbp, days, interest_rate, null,
        spreadsheet_round(principal_gbp * interest_rate * days / 365, 2)::decimal(18, 2)
    from interest
)

select
    all_lines.scenario,
    all_lines.party,
    all_lines.month,
    settlement_runs.run,
    tariff,
    component,
    all_lines.quantity::double as quantity,  -- kWh or MPAN-days; for interest, the £ that it is on.
    all_lines.days,
    all_lines.rate,
    all_lines.amount_gbp,  -- Due on this run's invoice.
    all_lines.run_total_gbp,  -- The whole month, as this run has it.
    all_lines.run_number,
    tariff_list.position as tariff_position,
    components.position
from all_lines
join settlement_runs on all_lines.run_number = settlement_runs.position
left join tariff_list using (tariff)
left join components using (component)
