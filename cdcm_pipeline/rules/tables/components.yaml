description: The components of a tariff, the column of the volumes that each is charged on, and its published decimals.
law: Schedule 16 ¶12-14
columns: [component, charge, volume, unit, is_daily, decimals]
rows:
  - [unit_rate_1, units, rate_1_mwh, p/kWh, false, 3]
  - [unit_rate_2, units, rate_2_mwh, p/kWh, false, 3]
  - [unit_rate_3, units, rate_3_mwh, p/kWh, false, 3]
  - [fixed, fixed, mpans, p/MPAN/day, true, 2]
  - [capacity, capacity, capacity_kva, p/kVA/day, true, 2]
  - [exceeded_capacity, capacity, exceeded_capacity_kva, p/kVA/day, true, 2]
  - [reactive, reactive, reactive_mvarh, p/kVArh, false, 3]
