description: >-
  Where an embedded network (LDNO) meets the distributor's, and the supplies that have tariffs there.
  Revenue at the five higher boundaries is outside the CDCM's target.
law: Schedule 16 ¶125-126; Schedule 29
columns: [boundary, is_higher, supplies]
rows:
  - [All the way, false, [LV, LV Sub, HV]]
  - [LV, false, [LV]]
  - [HV, false, [LV, LV Sub, HV]]
  - [HVplus, true, [LV, LV Sub, HV]]
  - [EHV, true, [LV, LV Sub, HV]]
  - [132kV/EHV, true, [LV, LV Sub, HV]]
  - [132kV, true, [LV, LV Sub, HV]]
  - ["0000", true, [LV, LV Sub, HV]]
