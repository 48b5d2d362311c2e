description: >-
  The share of a level's cost that goes into capacity or fixed charges, not unit rates; zero where not listed.
  The 132kV factor applies only to the load that is transformed directly to HV.
law: Schedule 16 ¶74
columns: [user_type, level, factor, direct_load_only]
rows:
  - [Domestic Aggregated, LV circuits, 1.0, false]
  - [Domestic Aggregated (Related MPAN), LV circuits, 1.0, false]
  - [Non-Domestic Aggregated, LV circuits, 1.0, false]
  - [Non-Domestic Aggregated (Related MPAN), LV circuits, 1.0, false]
  - [LV Site Specific, LV circuits, 1.0, false]
  - [LV Site Specific, HV/LV, 1.0, false]
  - [LV Site Specific, HV, 0.2, false]
  - [LV Sub Site Specific, HV/LV, 1.0, false]
  - [LV Sub Site Specific, HV, 1.0, false]
  - [HV Site Specific, HV, 1.0, false]
  - [HV Site Specific, EHV/HV, 1.0, false]
  - [HV Site Specific, 132kV/HV, 1.0, false]
  - [HV Site Specific, EHV, 0.2, false]
  - [HV Site Specific, 132kV, 0.2, true]
