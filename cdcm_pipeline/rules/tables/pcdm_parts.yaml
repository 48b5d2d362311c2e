description: The five parts of the network in the price control disaggregation, bottom up, and the level of each.
law: Schedule 29; original Schedule 16 ¶98
columns: [part, level]
rows:
  - [LV services, LV]
  - [LV mains, LV]
  - [HV/LV, HV/LV]
  - [HV, HV]
  - [EHV and 132kV, EHV and 132kV]
