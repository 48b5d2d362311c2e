- model: customer_volumes
  rule: a typical customer is one MPAN, or 100 kWh where there are none
  given:
    volumes:
      tariff: [Domestic Aggregated, Unmetered Supplies, "LDNO LV: Domestic Aggregated"]
      rate_1_mwh: [30, 2, 5]
      rate_2_mwh: [0, 6, 5]
      rate_3_mwh: 0
      mpans: [10, 0, 1]
  where: component = 'unit_rate_1'
  expect: {quantity: [3, 0.025], bill_unit: [£ a year, p/kWh]}

- model: comparable_rates
  rule: a predecessor's one rate stands for all three
  given: {review_rates: {run: 0, tariff: Domestic Unrestricted, component: unit_rate_1, rate: 2}}
  where: tariff = 'Domestic Aggregated'
  expect: {component: [unit_rate_1, unit_rate_2, unit_rate_3], rate: 2}

- model: run_bills
  rule: before exceeded capacity had a rate, it pays the capacity rate
  given:
    review_runs: {run: [0, 1], days: 100, has_exceeded_capacity: [false, true]}
    user_types_of_year: {user_type: HV HH Metered, scheme: metered}
    customer_volumes: {tariff: HV HH Metered, component: exceeded_capacity, is_daily: true, quantity: 10}
    comparable_rates: {run: [0, 1, 1], tariff: HV HH Metered, component: [capacity, capacity, exceeded_capacity], scheme: metered, rate: [3, 3, 5]}
    tariff_volumes: {tariff: HV HH Metered, component: exceeded_capacity, quantity: 70}
  expect: {amount: [30, 50], tariff_gbp: [210, 350]}

- model: typical_bills
  rule: a bill is the sum of its components, and its change is on the year before
  given:
    review_runs: {run: [0, 1, 2], year: [2025-26, 2026-27, 2026-27], is_year: [true, true, false]}
    run_bills: {run: [0, 0, 1, 2], tariff: Domestic Aggregated, bill_unit: £, component: [fixed, unit_rate_1, fixed, fixed], amount: [30, 50, 100, 9], tariff_gbp: [300, 500, 1000, 90]}
  expect: {total: [80, 100], change: [null, 20], change_percent: [null, 25], moved_gbp: [null, 200]}

- model: bill_bridges
  rule: the steps are on the unrounded bill, and rounding makes up the change
  given:
    bridge_runs: &two_steps {later_run: 1, position: [1, 2], previous_run: [0, 2], run: [2, 1]}
    review_runs: &later_year {run: 1, year: 2026-27}
    run_bills: {run: [0, 2, 1], tariff: T, unrounded_amount: [80, 95, 100.25]}
    typical_bills: {year: 2026-27, tariff: T, change: 20}
  expect: {step: [rules and days, network model, rounding], change: [15, 5.25, -0.25]}

- model: bill_bridges
  rule: the bill rose by 20 at published rates and by 23 at calculated ones, so the steps start with -3
  given:
    bridge_runs: *two_steps
    review_runs: *later_year
    run_bills: {run: [0, 2, 1], tariff: T, unrounded_amount: [80, 95, 103.25], amount: [80, 95, 103]}
    typical_bills: {year: 2026-27, tariff: T, change: 20}
  expect: {step: [gap to record, rules and days, network model, rounding], change: [-3, 15, 8.25, -0.25]}

- model: rate_bridges
  rule: the steps sum to the change in the published rate
  given:
    bridge_runs: *two_steps
    review_runs: *later_year
    review_rates: &fixed_charges
      {run: [0, 2, 1], tariff: Domestic Aggregated, component: fixed, scheme: metered, unrounded_rate: [5.004, 7, 6], rate: [5, 7, 6], gap_to_record: 0}
    comparable_rates: {<<: *fixed_charges, is_predecessor: false}
  expect: {change: [1.996, -1, 0.004]}

- model: rate_bridges
  rule: last year was issued at 5.25 and its files give 5, so the steps start with -0.25
  given:
    bridge_runs: *two_steps
    review_runs: *later_year
    review_rates: *fixed_charges
    comparable_rates: {<<: *fixed_charges, is_predecessor: false, gap_to_record: [0.25, 0, 0]}
  expect: {step: [gap to record, rules and days, network model, rounding], change: [-0.25, 1.996, -1, 0.004]}

- model: recorded_rates
  rule: given tariffs outrank last year's issue as a whole, and leave older issues alone
  given:
    previous_tariffs: {tariff: Domestic Aggregated, fixed: 7, capacity: 0}
    earlier_issues: {year: [2024-25, 2025-26], title: [first, second]}
    issued_rates: {year: [2024-25, 2025-26, 2025-26], tariff: Domestic Aggregated, component: [fixed, fixed, unit_rate_1], rate: [4, 5, 6]}
  expect: {rate: [4, 7], is_given: [false, true], is_last_year: [false, true]}

- model: previous_rates
  rule: rates on record come before those of the files
  given:
    recorded_rates: {year: [2024-25, 2025-26], tariff: T, component: fixed, rate: [4, 5], is_last_year: [false, true]}
    recalculated_rates: {scenario: [0, 1], tariff: T, component: fixed, rate: [6, 7], matching_method: unit_adder}
    charging_years: {matching_method: bands}
  expect: {rate: [5, 7], matching_method: unit_adder}

- model: successor_rates
  rule: a withdrawn unit rate is set against its successor's three, weighted by its split
  given:
    bridge_runs: {later_run: 1, position: 1, previous_run: 0, run: 1}
    review_rates:
      run: [0, 0, 1, 1, 1, 1]
      tariff: [Domestic Two Rate, Domestic Two Rate, Domestic Aggregated, Domestic Aggregated, Domestic Aggregated, Domestic Aggregated]
      component: [unit_rate_1, fixed, unit_rate_1, unit_rate_2, unit_rate_3, fixed]
      scheme: metered
      rate: [3, 4, 10, 2, 1, 5]
    review_splits:
      {run: 0, user_type: Domestic Two Rate, component: unit_rate_1, band_component: [unit_rate_1, unit_rate_2, unit_rate_3], share: [0.2, 0.5, 0.3]}
  expect: {component: [fixed, unit_rate_1], rate: [5, 3.3]}

- model: successor_bridges
  rule: the steps lead from the withdrawn rate to its equivalent
  given:
    bridge_runs: *two_steps
    review_rates: {run: 0, tariff: T, component: fixed, unrounded_rate: 5.004, rate: 5, gap_to_record: 0.25}
    successor_rates: {later_run: 1, run: [2, 1], tariff: T, label: T, component: fixed, unrounded_rate: [7, 6], rate: [7, 6], gap_to_record: 0}
  expect: {change: [-0.25, 1.996, -1, 0.004]}

- model: revenue_statements
  rule: revenue outside the CDCM is shown as negative, and the difference is from the target
  given:
    forecast_inputs: {year: 2026-27, input_table: target_revenue, row_key: EHV, input_column: [kind, amount_gbp], amount: [null, 10], text: [outside_cdcm, null]}
    review_runs: {year: 2026-27, is_year: true, target_revenue_gbp: 100, tariff_revenue_gbp: 101}
  where: position in (1, 7)
  expect: {amount_gbp: [-10, 1]}

- model: payer_revenues
  rule: a related MPAN goes with its main type
  given:
    scenarios: {year: 2026-27}
    review_revenues:
      year: [2026-27, 2026-27, 2026-27, 2027-28]
      tariff: [Domestic Aggregated, Domestic Aggregated (Related MPAN), LV Generation Aggregated, Domestic Aggregated]
      raised_gbp: [100, 5, -2, 900]
  expect: {payer: [Domestic Aggregated, Generation credits], raised_gbp: [105, -2]}

- model: typical_day
  rule: weekdays are averaged, as a share of the year's maximum
  given:
    averaged_years: {user_type: U, start_year: 2023}
    yearly_load_factors: {user_type: U, start_year: 2023, maximum_kw: 200}
    half_hourly_load: {user_type: U, start_year: 2023, settlement_date: [2024-01-04, 2024-01-05, 2024-01-06], settlement_period: 35, kwh: [100, 50, 1]}
  expect: {season: winter, hour: 17.25, percent_of_maximum: 75}

- model: rate_changes
  rule: a rate is set beside last year's, unless that was charged in other time bands
  given:
    scenarios: {year: 2026-27}
    review_runs: {run: [0, 1], year: [2025-26, 2026-27], is_year: true}
    review_rates: {run: 1, tariff: [Domestic Aggregated, Unmetered Supplies], component: unit_rate_1, scheme: [metered, unmetered], rate: 5}
    comparable_rates: {run: 0, tariff: [Domestic Aggregated, Unmetered Supplies], component: unit_rate_1, scheme: metered, rate: 4}
  expect: {earlier_rate: [4, null], change: [1, null], change_percent: [25, null]}

- model: bill_commentary
  rule: the most money comes first, a large percentage is not missed, and pennies get no comment
  given:
    typical_bills:
      year: 2026-27
      tariff: [Pennies, Steep, A, B, C, D, E, F]
      bill_unit: £ a year
      total: 100
      change: [0.06, -400, 1, 1, 1, 1, 1, 1]
      change_percent: [0.06, -80, 1, 1, 1, 1, 1, 1]
      moved_gbp: [90000, -5, 10, 20, -60, 40, 50, 30]
  expect: {tariff: [C, E, D, F, B, Steep]}

- model: bill_commentary
  rule: a credit rises as it grows, and the same reasons are not given twice
  given:
    typical_bills:
      {year: 2026-27, tariff: [G, H], bill_unit: £ a year, total: -110, change: -10, change_percent: 10, moved_gbp: [-2000000, -30000]}
    bill_bridges:
      year: 2026-27
      tariff: [G, G, G, H, H]
      bill_unit: £ a year
      cause: [the network model, forecast volumes, rounding, the network model, forecast volumes]
      change: [-12, 2.01, -0.01, -13, 3]
  expect:
    sentence:
      - >-
        G customers receive £2.0m more in all. Their typical credit rises by £10.00 (10.0%) to £110.00 a year, mainly
        because of the network model (£12.00), partly offset by forecast volumes (£2.01).
      - >-
        H customers receive £30,000 more in all. Their typical credit rises by £10.00 (10.0%) to £110.00 a year, for the
        same reasons.

- model: review_commentary
  rule: the target comes first, then merged bands, and a rule that changes says its own sentence
  given:
    review_runs:
      {year: [2025-26, 2026-27], is_year: true, target_revenue_gbp: [100000000, 125000000], pass_through_gbp: [0, 20000000]}
    review_residuals: {year: 2026-27, residual_group: HV MIC band 3+4}
    review_rules: {year: [2025-26, 2026-27], rule: r, value: ["no", "yes"], sentence: [Nothing is scaled., Assets are scaled.]}
  expect:
    sentence:
      - >-
        Target revenue rises by £25.0m (25.0%) to £125.0m. Within it, supplier of last resort and bad debt costs rise by
        £20.0m.
      - HV MIC bands 3 and 4 share one residual charge, since a band has fewer than two sites.
      - From 2026/27, assets are scaled.
