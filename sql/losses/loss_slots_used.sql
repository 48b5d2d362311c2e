-- The time slots of the line loss factors: the study's own, or else the usual four.
-- Law: Central Networks' 2010 statement, Appendix B
-- Key: scenario, band, days, from_date, start
-- When: loss_sites, loss_classes
select scenario, 'losses' as scheme, slot as band, days, from_date, to_date, start, "end" from loss_slots
union all
select scenario, 'losses' as scheme, slot as band, days, from_date, to_date, start, "end"
from year_rules
cross join default_loss_slots
anti join loss_slots using (scenario)
