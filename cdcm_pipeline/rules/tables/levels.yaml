description: >-
  The network levels, top down. Load reaches HV by the route through EHV or directly from 132kV. A level takes its
  loss factor from `loss_level`, and its diversity allowance from every level down to `diversity_level`.
law: Schedule 16 ¶57-60, 78-80
columns: [level, route, loss_level, diversity_level]
rows:
  - [GSP, both, GSP, GSP]
  - [132kV, both, 132kV, 132kV]
  - [132kV/EHV, through EHV, 132kV/EHV, 132kV]
  - [EHV, through EHV, EHV, EHV]
  - [EHV/HV, through EHV, EHV/HV, EHV]
  - [132kV/HV, direct, EHV/HV, 132kV]
  - [HV, both, HV, HV]
  - [HV/LV, both, HV/LV, HV]
  - [LV circuits, both, LV circuits, null]
