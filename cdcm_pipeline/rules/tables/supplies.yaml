description: >-
  The three kinds of supply. Demand uses every level down to its own; generation is credited down to
  `credited_level`, and above the HV boundary takes the LDNO discount of `generation_end_user`.
law: Schedule 16 ¶62, 70-71; Schedule 29
columns: [supply, own_level, credited_level, generation_end_user]
rows:
  - [LV, LV circuits, HV/LV, LV Sub]
  - [LV Sub, HV/LV, HV, HV]
  - [HV, HV, 132kV/HV, HV generation]
