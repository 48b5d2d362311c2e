-- 'No Residual' for a site whose status frees it from residual charges; otherwise nothing.
-- Law: Schedule 16 ¶92A; Schedule 32
create or replace macro residual_status_band(status, back_up_has_no_residual) as
if(status = 'non_final_demand' or (status = 'back_up' and back_up_has_no_residual), 'No Residual', null)
