-- In the PCDM, LV has units and HV/LV has none.
-- Checks: pcdm_levels
-- Built: on request
select scenario, level as row_key from pcdm_levels
where (level = 'LV' and units_gwh = 0) or (level = 'HV/LV' and units_gwh > 0)
