-- The yearly payment that repays £1 with its return: a level annuity.
-- Law: Schedule 16 ¶57
create or replace macro annuity_factor(rate_of_return, years) as
if(rate_of_return = 0, 1 / years, rate_of_return / (1 - pow(1 + rate_of_return, -years)))
