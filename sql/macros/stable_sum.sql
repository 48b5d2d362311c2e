-- A sum that does not depend on the order of its rows, so the same inputs always give the same last digit.
create or replace macro stable_sum(amount) as sum(amount order by amount)
