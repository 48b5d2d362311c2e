-- What a rate in pence raises in a year: on MPANs or kVA if it is daily, otherwise on MWh or MVArh.
-- Law: Schedule 16 ¶89
create or replace macro revenue_gbp(rate, quantity, is_daily, days) as
rate * quantity * if(is_daily, days / 100, 10)
