-- Whether any period that a stretch of readings still supplies is not zero.
create or replace macro has_energy(amounts, first_period, lost_periods) as
list_bool_or([
    amounts[place + 1] != 0 and is_kept(lost_periods, first_period + place) for place in range(len(amounts))
])
