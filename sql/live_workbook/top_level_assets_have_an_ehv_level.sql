-- A top-level PCDM asset with any value has an ehv_level.
-- Checks: pcdm_assets
-- Built: on request
select scenario from pcdm_assets
where level = 'EHV and 132kV' and ehv_level is null and quantity * unit_cost_gbp > 0
