-- Each LLFC's factor in each settlement period of the charging year, as a D0265 lists them.
-- Law: Central Networks' 2010 statement, Appendix B
-- Key: scenario, llfc, settlement_date, settlement_period
-- When: loss_llfcs
-- Stored as: view
select
    loss_llfcs.scenario,
    loss_llfcs.llfc,
    half_hours.settlement_date,
    half_hours.settlement_period,
    loss_factors.factor
from loss_llfcs
join loss_factors using (scenario, name)
join year_lengths using (scenario)
join banded_half_hours(
    'loss_slots_used',
    (select min(start_date) from year_rules),
    (select max(start_date) + interval 1 year from year_rules)
) as half_hours on loss_llfcs.scenario = half_hours.scenario and loss_factors.slot = half_hours.band
where half_hours.settlement_date between year_lengths.start_date and year_lengths.start_date + year_lengths.days - 1
