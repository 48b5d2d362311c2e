-- The share of a year for which a site is connected. Dates are inclusive, and a missing one is open.
-- Law: Schedule 16 ¶92B
create or replace macro share_of_year(from_date, to_date, start_date, days) as
greatest(least(to_date, start_date + days - 1) - greatest(from_date, start_date) + 1, 0) / days
