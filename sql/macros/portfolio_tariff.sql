-- The LDNO tariff for a tariff and a boundary. One that is already an LDNO tariff keeps its own.
-- Law: Schedule 19 ¶2-3
create or replace macro portfolio_tariff(tariff, boundary) as
if(tariff like 'LDNO %', tariff, 'LDNO ' || boundary || ': ' || tariff)
