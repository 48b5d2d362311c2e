-- A sum of money as a message shows it, in whole pounds.
create or replace macro money_text(amount_gbp) as format('{}£{:,.0f}', if(amount_gbp <= -0.5, '-', ''), abs(amount_gbp))
