-- Every rate is a finite number.
-- Checks: rates
-- Severity: error
select
    scenario,
    format(
        '{} rates cannot be calculated, among them {} of {}. Look for an input that is zero or absurdly large.',
        count(*), arg_min(component, tariff || component), min(tariff)
    ) as message
from rates
where not coalesce(isfinite(rate), false)
group by scenario
