-- The related MPAN shares sum to 1, or to 0.
-- Checks: related_mpan_shares
-- Built: on request
select scenario from related_mpan_shares
group by scenario
having fsum(share) != 0 and abs(fsum(share) - 1) > 0.001 + 1e-9
