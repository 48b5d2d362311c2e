-- The hours in each time band: as given, or else as counted from the time bands.
-- Law: Schedule 16 ¶40
-- Key: scenario, scheme, band
select
    scenario,
    scheme,
    band,
    hours
from time_band_hours
union all
select
    scenario,
    scheme,
    band,
    hours
from counted_band_hours
anti join time_band_hours using (scenario)
