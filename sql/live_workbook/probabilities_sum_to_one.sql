-- At each level, the red, amber and green peaking probabilities sum to 1, or to 0.
-- Checks: peaking_probabilities
-- Built: on request
select scenario, level as row_key, red + amber + green as total
from peaking_probabilities
join year_rules using (scenario)
where total != 0 and abs(total - 1) > if(year_rules.first_model, 0.02, 0.001) + 1e-9
