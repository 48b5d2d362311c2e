-- The LDNO discounts that the tariffs use: as given, or else from the PCDM.
-- Law: Schedule 29
-- Key: scenario, boundary, end_user
select scenario, boundary, end_user, discount from ldno_discounts
union all
select scenario, boundary, end_user, discount from pcdm_discounts
anti join ldno_discounts using (scenario)
