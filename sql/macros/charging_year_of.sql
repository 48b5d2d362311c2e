-- The calendar year in which a date's charging year starts, on 1 April.
create or replace macro charging_year_of(calendar_date) as (
    year(calendar_date) - (month(calendar_date) < 4)::integer
)::integer
