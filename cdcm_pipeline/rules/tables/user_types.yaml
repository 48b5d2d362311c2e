description: >-
  The law's "tariffs before revenue matching". All have three unit rates; `charges` lists what else they pay.
  A related MPAN shares the load coefficients of its `main_type`.
law: Schedule 16 ¶12-14, 70, 92A
columns:
  [user_type, supply, metering, scheme, is_generation, charges, residual_family, has_bands, main_type, has_ldno_tariffs]
rows:
  - [Domestic Aggregated, LV, aggregated, metered, false, [fixed], Domestic, false, null, true]
  - [Domestic Aggregated (Related MPAN), LV, aggregated, metered, false, [], null, false, Domestic Aggregated, true]
  - [Non-Domestic Aggregated, LV, aggregated, metered, false, [fixed], LV no MIC, true, null, true]
  - [Non-Domestic Aggregated (Related MPAN), LV, aggregated, metered, false, [], null, false, Non-Domestic Aggregated, true]
  - [LV Site Specific, LV, site specific, metered, false, [fixed, capacity, reactive], LV MIC, true, null, true]
  - [LV Sub Site Specific, LV Sub, site specific, metered, false, [fixed, capacity, reactive], LV MIC, true, null, true]
  - [HV Site Specific, HV, site specific, metered, false, [fixed, capacity, reactive], HV MIC, true, null, true]
  - [Unmetered Supplies, LV, unmetered, unmetered, false, [], Unmetered, false, null, true]
  - [LV Generation Aggregated, LV, aggregated, metered, true, [fixed], null, false, null, true]
  - [LV Sub Generation Aggregated, LV Sub, aggregated, metered, true, [fixed], null, false, null, true]
  - [LV Generation Site Specific, LV, site specific, metered, true, [fixed, reactive], null, false, null, true]
  - [LV Generation Site Specific no RP charge, LV, site specific, metered, true, [fixed], null, false, null, false]
  - [LV Sub Generation Site Specific, LV Sub, site specific, metered, true, [fixed, reactive], null, false, null, true]
  - [LV Sub Generation Site Specific no RP charge, LV Sub, site specific, metered, true, [fixed], null, false, null, false]
  - [HV Generation Site Specific, HV, site specific, metered, true, [fixed, reactive], null, false, null, true]
  - [HV Generation Site Specific no RP charge, HV, site specific, metered, true, [fixed], null, false, null, false]
