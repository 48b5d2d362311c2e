- model: area_sizes
  rule: the size is the middle estimate, so revenue in £m does not move it far
  given:
    input_values:
      input_table: [volumes, volumes, volumes, target_revenue]
      row_key: [A, A, A, Total]
      input_column: [rate_1_mwh, rate_3_mwh, mpans, amount_gbp]
      value: [200, 1000, 90, 0.02]
  expect: {size_mwh: 900}

- model: input_indicators
  rule: a range is multiplied by the area's size, and widened by its noise
  given:
    area_sizes: {size_mwh: 100}
    input_values: {input_table: parameters, row_key: a, input_column: value, value: 44, previous_value: 300}
    input_ranges:
      {input_table: parameters, row_key: a, input_column: value, per: area MWh, low: 1, high: 4, may_be_zero: false,
       change: 2, noise: 0.1}
  expect: {expectation: [change_in_input, usual_range], figure: 44, low: [150, 90], high: [600, 410], expected: [300, 200]}

- model: input_indicators
  rule: a value is not compared with a year before that was itself unusual
  given:
    input_values: {input_table: parameters, row_key: a, input_column: value, value: 2, previous_value: 2000}
    input_ranges:
      {input_table: parameters, row_key: a, input_column: value, per: "", low: 1, high: 4, may_be_zero: false, change: 2}
  expect: {expectation: usual_range}

- model: movement_indicators
  rule: across a change of matching method, only the bill is compared
  given:
    charging_years: {days: 100, matching_method: bands}
    revenue_targets: {target_revenue_gbp: 100}
    tariff_volumes: {tariff: A, boundary: All the way, component: [unit_rate_1, fixed], quantity: [4, 2]}
    rates: {tariff: A, component: [unit_rate_1, fixed], rate: [3, 10]}
    previous_rates: {tariff: A, component: [unit_rate_1, fixed], rate: [1, 5], matching_method: unit_adder}
    input_ranges: {input_table: tariffs, input_column: [rate, bill], change: 2, noise: 0}
  expect: {input_column: bill, figure: 70, expected: 25, low: 12.5, high: 50, moved_gbp: 90}

- model: trial_movements
  rule: a rise and a fall both count
  given:
    charging_years: {days: 100}
    tariff_volumes: {tariff: A, component: [unit_rate_1, fixed], quantity: [4, 2]}
    rates: {scenario: [0, 0, 1, 1], tariff: A, component: [unit_rate_1, fixed, unit_rate_1, fixed], rate: [3, 10, 2, 30]}
    trials: {untried: 1}
    revenue_targets: {target_revenue_gbp: 1000}
  expect: {moved_gbp: 80}

- model: register_gaps
  rule: the gap is a share of the register's figure
  given:
    volumes: {tariff: LV Site Specific Band 1, mpans: 15, capacity_kva: 80}
    register_volumes: {user_type: LV Site Specific, band: Band 1, sites: 10, capacity_kva: 100}
  expect: {measure: [kVA, sites], gap: [-0.2, 0.5]}

- model: volume_totals
  rule: a user type's bands and boundaries are added together
  given:
    volumes:
      {tariff: [LV Site Specific Band 1, "LDNO HV: LV Site Specific Band 2"], rate_1_mwh: 1, rate_2_mwh: 2, rate_3_mwh: 3}
    history_totals: {basis: history, user_type: LV Site Specific, band_mwh: [[1, 2, 4]]}
  expect: {basis: [forecast, history], units_mwh: [12, 7]}

- model: volume_indicators
  rule: the study's limit replaces the default on its own side
  given:
    charging_years: {year_hours: 8760}
    volume_totals: {basis: forecast, user_type: Domestic Aggregated, units_mwh: 35, mpans: 10}
    volume_limits: {expectation: mwh_per_mpan, high: 3}
  where: expectation = 'mwh_per_mpan'
  expect: {figure: 3.5, low: 2, high: 3}

- model: history_totals
  rule: only the latest year of history is taken
  given:
    averaged_years: {user_type: Domestic Aggregated, start_year: [2022, 2023]}
    history_band_units:
      user_type: Domestic Aggregated
      start_year: [2022, 2023, 2023, 2023]
      component: [unit_rate_1, unit_rate_1, unit_rate_2, unit_rate_3]
      mwh: [9, 1, 2, 3]
  expect: {basis: history for 2023-24, band_mwh: [[1, 2, 3]]}
