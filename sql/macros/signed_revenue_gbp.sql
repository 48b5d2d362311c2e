-- What a line of the target revenue adds to the target: revenue raised outside the CDCM is taken off.
-- Law: Schedule 16 ¶90
create or replace macro signed_revenue_gbp(kind, amount_gbp) as if(kind = 'outside_cdcm', -amount_gbp, amount_gbp)
