-- Whether a sum left over by revenue matching is large enough to count: £1 or more, either way.
create or replace macro is_material(left_over_gbp) as abs(left_over_gbp) >= 1
