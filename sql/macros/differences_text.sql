-- An aggregate: how many rates differ, and the first of them in the law's order, as part of a message.
create or replace macro differences_text(tariff, component, place, rate, other_rate) as
format(
    '{}, such as {} of {} ({:g}, not {:g})',
    counted(count(*), 'rate'), arg_min(component, place), arg_min(tariff, place),
    arg_min(rate, place), arg_min(other_rate, place)
)
