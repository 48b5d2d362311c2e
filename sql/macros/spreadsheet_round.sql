-- Rounds as a spreadsheet does: to 15 significant digits, then halves away from zero, and never to -0.
-- Only a value close to a half needs the slow trip through decimal text.
create or replace macro spreadsheet_round(amount, decimals) as
case
    when abs(abs(amount * pow(10, decimals)) % 1 - 0.5) < 1e-4
        then round(printf('%.14e', amount)::decimal(38, 20) * pow(10, decimals)::integer)::double
    else round(amount * pow(10, decimals))
end / pow(10, decimals) + 0
