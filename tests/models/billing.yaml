- model: aggregated_codes
  rule: a shared code takes its aggregated tariff, a class chooses, and an invalid combination takes the default
  given:
    aggregated_data: {llfc: ["001", "002", "002", "003", "999"], measurement_class: [null, null, G, G, null]}
    llfcs:
      llfc: ["001", "001", "002", "002", "003"]
      measurement_class: [null, null, F, G, null]
      tariff:
        [LV Site Specific Band 1, Unmetered Supplies, Domestic Aggregated, Non-Domestic Aggregated Band 1,
         LV Site Specific Band 1]
  expect:
    tariff: [Unmetered Supplies, null, Non-Domestic Aggregated Band 1, Domestic Aggregated, Domestic Aggregated]
    is_invalid: [false, false, false, true, true]

- model: aggregated_usage
  rule: a boundary gives the LDNO tariff, and a named tariff beats the default
  given:
    aggregated_data:
      {item: [0, 1], file: f, line: [2, 3], party: A, settlement_date: 2026-06-01, run: SF, llfc: "999",
       measurement_class: A, tariff: [null, Unmetered Supplies], boundary: [HV, null], mpans: 1, rate_1_kwh: 1,
       rate_2_kwh: 2, rate_3_kwh: 3}
    aggregated_codes: {llfc: "999", measurement_class: A, is_invalid: true, tariff: Domestic Aggregated}
  expect: {tariff: ["LDNO HV: Domestic Aggregated", Unmetered Supplies], takes_default: [true, false], rate_3_kwh: [3, 3]}

- model: aggregated_usage
  rule: a default tariff with one unit rate takes the units of all three
  year: 2016-17
  given:
    aggregated_data:
      {item: [0, 1], file: f, line: [2, 3], party: A, settlement_date: 2016-06-01, run: SF, llfc: ["999", "001"],
       measurement_class: A, tariff: [null, Domestic Unrestricted], boundary: [null, LV], mpans: 1, rate_1_kwh: 10,
       rate_2_kwh: 20, rate_3_kwh: 40}
    aggregated_codes: {llfc: "999", measurement_class: A, is_invalid: true, tariff: Domestic Unrestricted}
  expect: {rate_1_kwh: [70, 10], rate_2_kwh: [0, 20], rate_3_kwh: [0, 40]}

- model: aggregated_charges
  rule: run 3 moves the first day from tariff X to Y, and leaves the second; run 4 moves that too
  given:
    aggregated_usage:
      {party: A, month: 2026-06, settlement_date: [2026-06-01, 2026-06-02, 2026-06-01, 2026-06-02],
       run_number: [2, 2, 3, 4], tariff: [X, X, "Y", "Y"], mpans: 100, rate_1_kwh: 0, rate_2_kwh: 0, rate_3_kwh: 0,
       llfc: "001", takes_default: false}
    billing_rates: {tariff: [X, "Y"], component: fixed, rate: [10, 30]}
  expect:
    run_number: [2, 3, 3, 4, 4]
    tariff: [X, X, "Y", X, "Y"]
    run_total_gbp: [20, 10, 30, 0, 60]
    amount_gbp: [20, -10, 30, -10, 30]

- model: aggregated_bills
  rule: £200 at 5% for the 73 days between the due dates is £2
  given:
    aggregated_charges:
      {party: A, month: 2026-06, run_number: 3, previous_run_number: 2, tariff: Domestic Aggregated, component: fixed,
       quantity: 1, rate: 1, run_total_gbp: 500, amount_gbp: 200, note: none}
    due_dates: {month: 2026-06, run: [SF, R1], due_date: [2026-08-01, 2026-10-13], interest_rate: [null, 0.05]}
  expect: {component: [fixed, interest], days: [null, 73], amount_gbp: [200, 2]}

- model: nested_days
  rule: R1 has not reached the second day, so SF stands for it; July is another month
  given:
    billing_month: &june {first_date: 2026-06-01, last_date: 2026-06-30}
    nested_data:
      {item: [0, 1, 2, 3], network: N, settlement_date: [2026-06-01, 2026-06-02, 2026-06-01, 2026-07-01],
       run: [SF, SF, R1, R1], file: f, boundary: LV, llfc: "001", profile_class: "1", ssc: "1", tpr: "1", mpans: 1, kwh: 1}
  expect: {billed_run_number: [2, 2, 3, 3], item: [0, 1, 1, 2]}

- model: nested_report
  rule: days add up to MPAN-days and units
  given:
    nested_days:
      {network: N, month: 2026-06, boundary: LV, billed_run_number: 3, llfc: "001", profile_class: "1", ssc: "0393",
       tpr: "1", mpans: [10, 11], kwh: [0.1, 0.2]}
  expect: {run: R1, mpans: 21, kwh: 0.3}

- model: nested_usage
  rule: MPANs count once, and a time pattern is split by the shares of its own profile class
  given:
    reported_nested_data:
      {item: [0, 1], file: f, line: 2, ldno: L, network: N, month: 2026-06, boundary: LV, run: SF, llfc: "001",
       profile_class: "02", ssc: "0151", tpr: ["00043", "00210"], mpans: 30, kwh: 1000}
    time_patterns:
      {tpr: ["43", "43", "43", "210"], profile_class: [null, "2", "2.0", null],
       rate: [1, 1, 2, 3], share: [1, 0.2, 0.8, 1]}
  expect: {mpans: [30, 0], rate_1_kwh: [200, 0], rate_2_kwh: [800, 0], rate_3_kwh: [0, 1000]}

- model: notified_tariffs
  rule: a holiday puts the deadline on 3 June; only the first notice, or the last before the move, is backdated
  given:
    bank_holidays: {holiday: 2027-05-31}
    tariff_notices:
      mpan: [early, early, in time, late, twice, twice]
      migration_date: 2027-05-26
      notice_date: [2027-04-01, 2027-05-20, 2027-06-03, 2027-06-04, 2027-05-27, 2027-05-28]
      tariff: [A, B, A, A, A, B]
  expect:
    tariff: [B, A, Domestic Aggregated, A, A, B]
    from_date: [2027-05-26, 2027-05-26, 2027-05-26, 2027-07-01, 2027-05-26, 2027-06-01]

- model: notified_tariffs
  rule: with no notice, the default changes when the tariffs do
  given:
    bank_holidays: {holiday: 2020-12-25}
    tariff_notices:
      {mpan: [none, notified], migration_date: 2020-06-01, notice_date: [null, 2020-06-02], tariff: [null, A]}
  expect: {tariff: [Domestic Unrestricted, Domestic Aggregated, A], to_date: [2021-03-31, null, null]}

- model: site_llfc_tariffs
  rule: a shared code takes its site-specific tariff, and one with two of those has none
  given:
    llfcs:
      llfc: ["001", "001", "002", "002"]
      tariff: [Domestic Aggregated, LV Site Specific Band 1, LV Site Specific Band 1, LV Site Specific Band 2]
  expect: {llfc: "001", tariff: LV Site Specific Band 1}

- model: reported_sites
  rule: negative days carry the sign; an excess with no days takes its invoice's, or else the month's
  given:
    site_llfc_tariffs: {llfc: "010", tariff: LV Site Specific Band 1}
    site_report:
      {item: [0, 1, 2], ldno: L, invoice: [a, a, b], mpan: M, month: 2026-06, llfc: "010", boundary: HV, file: f,
       line: 2, days: [-10, 0, 0], agreed_kva: [-120, 0, 0], exceeded_kva: [-5, -7, 50], rate_1_kwh: 0, rate_2_kwh: 0,
       rate_3_kwh: 0, chargeable_kvarh: 0}
  expect:
    tariff: ["LDNO HV: LV Site Specific Band 1", "LDNO HV: LV Site Specific Band 1", "LDNO HV: LV Site Specific Band 1"]
    agreed_kva: [120, 0, 0]
    exceeded_kva: [5, -7, 50]
    exceeded_days: [-10, 10, 30]

- model: portfolio_bills
  rule: half a penny rounds away from zero, and a daily rate is charged on its days
  given:
    reported_sites:
      {item: 0, ldno: L, invoice: a, mpan: M, month: 2026-06, tariff: LV Site Specific Band 1, days: -30,
       exceeded_days: -30, rate_1_kwh: -5, rate_2_kwh: 0, rate_3_kwh: 0, agreed_kva: 100, exceeded_kva: 0,
       chargeable_kvarh: 0}
    site_rates: {tariff: LV Site Specific Band 1, component: [unit_rate_1, fixed, capacity], rate: [0.1, 100, 4]}
  expect: {amount_gbp: [-0.01, -30, -120]}

- model: portfolio_adjustments
  rule: new units are a difference; a new capacity reverses the row and adds another
  given:
    earlier_reports: &reported
      {month: 2026-05, network: N, mpan: [reread, resized, same], llfc: H10, days: 31, agreed_kva: 100, exceeded_kva: 7,
       rate_1_kwh: 10, rate_2_kwh: 20, rate_3_kwh: 30, chargeable_kvarh: 40}
    restated_reports:
      {<<: *reported, agreed_kva: [100, 150, 100], rate_1_kwh: [12, 10, 10], rate_2_kwh: [23, 20, 20],
       rate_3_kwh: [26, 30, 30], chargeable_kvarh: [45, 40, 40]}
  expect:
    mpan: [reread, resized, resized]
    days: [0, -31, 31]
    agreed_kva: [0, -100, 150]
    exceeded_kva: [0, -7, 7]
    rate_1_kwh: [2, -10, 10]
    rate_2_kwh: [3, -20, 20]
    rate_3_kwh: [-4, -30, 30]
    chargeable_kvarh: [5, -40, 40]

- model: unmetered_boundaries
  rule: each LDNO counts its own energised homes, and half is no majority
  given:
    billing_month: *june
    site_spells:
      {ldno: [A, A, A, A, B, B], boundary: [HV, HV, LV, LV, HV, LV], is_energised: [true, true, true, false, true, true],
       user_type: Domestic Aggregated, from_date: 2020-01-01, to_date: 9999-12-31}
  expect: {ldno: [A, B], boundary: [HV, null], all_domestic_connections: [3, 2]}

- model: found_energised
  rule: actual use dates the energisation; an estimate, or use on the day of disconnection alone, does not
  given:
    site_spells:
      {site: [cut off, estimated, used], mpans: [[a], [b], [c]], from_date: 2026-06-01, to_date: 9999-12-31,
       is_energised: false}
    settled_readings:
      {kind: mpan, quantity: AI, series: [a, b, c, c], is_estimated: [false, true, false, false],
       settlement_date: [2026-06-01, 2026-06-09, 2026-06-09, 2026-06-10], first_period: 1, period_count: 1,
       amounts: [[5], [5], [0], [5]], lost_periods: 0}
  expect: {site: used, energised_on: 2026-06-10}

- model: billing_spells
  rule: a spell is cut at the month's ends and where it is found energised; lamps follow the majority
  given:
    billing_month: *june
    site_spells:
      {site: [lamps, works], user_type: [Unmetered Supplies, HV Site Specific], band: [null, Band 2],
       boundary: [LV, All the way], is_embedded: [true, false], ldno: [A, null], from_date: 2020-01-01,
       to_date: 9999-12-31, is_energised: [true, false], status: final_demand}
    found_energised: {site: works, from_date: 2020-01-01, energised_on: 2026-06-21}
    unmetered_boundaries: {ldno: A, boundary: HV}
    ehv_spells: &mill {site: mill, registered_from: 2020-01-01, ehv_tariff: "EHV export: Mill", is_export: true}
  expect:
    tariff: ["LDNO HV: Unmetered Supplies", HV Site Specific Band 2, HV Site Specific Band 2]
    from_date: [2026-06-01, 2026-06-01, 2026-06-21]
    to_date: [2026-06-30, 2026-06-20, 2026-06-30]
    is_energised: [true, false, true]

- model: billing_spells
  rule: an EHV site has its own tariff, and the super-red periods for its time bands
  given:
    billing_month: *june
    site_spells: {site: mill, boundary: All the way, from_date: 2020-01-01, to_date: 9999-12-31, is_energised: true}
    found_energised: {site: works, from_date: 2020-01-01, energised_on: 2026-06-21}
    unmetered_boundaries: {ldno: A, boundary: HV}
    ehv_spells: *mill
  expect: {tariff: "EHV export: Mill", scheme: super red, is_generation: true, is_ehv: true}

- model: billed_mpan_readings
  rule: a reading belongs to the spell of its date, and a generator is billed on export
  given:
    billing_month: *june
    billing_spells:
      {site: S, item: 1, row_key: k, from_date: 2026-06-01, to_date: 2026-06-10, is_generation: true,
       is_energised: true, mpans: [[a]]}
    settled_readings: {kind: mpan, series: a, quantity: AE, settlement_date: [2026-06-10, 2026-06-11, 2026-07-01]}
  expect: {site: [S, null], is_billed_energy: [true, false]}

- model: site_usage
  rule: 40 kWh with 30 kVArh is 100 kVA and 16.8 chargeable kVArh; reactive power alone counts for nothing
  given:
    billing_month: *june
    current_items: {item: 1}
    billing_spells: {item: 1, scheme: metered}
    time_bands:
      {scheme: metered, band: red, days: weekdays, from_date: "04-01", to_date: "03-31", start: "00:00", end: "24:00"}
    billed_mpan_readings:
      {item: 1, settlement_date: 2026-06-01, is_energised: true, quantity: [AI, RI], is_billed_energy: [true, false],
       first_period: 1, period_count: 2, amounts: [[40000000, 0], [30000000, 900000000]], lost_periods: 0}
  expect: {component: unit_rate_1, kwh: 40, highest_kva: 100, chargeable_kvarh: 16.8}

- model: site_usage
  rule: an EHV site's units outside the super-red periods have no rate, but still count for its highest demand
  given:
    billing_month: *june
    current_items: {item: 1}
    billing_spells: {item: 1, scheme: super red}
    super_red_periods: {days: weekdays, from_date: "06-01", to_date: "08-31", start: "00:00", end: "00:30"}
    billed_mpan_readings:
      {item: 1, settlement_date: 2026-06-01, is_energised: true, quantity: AI, is_billed_energy: true,
       first_period: 1, period_count: 2, amounts: [[40000000, 70000000]], lost_periods: 0}
  expect: {component: [unit_rate_1, null], kwh: [40, 70], highest_kva: [80, 140]}

- model: site_coverage
  rule: periods 1-4 and 3-6 are six half hours, two of them with reactive readings
  given:
    billed_mpan_readings:
      {item: 1, mpan: a, settlement_date: 2026-06-01, is_energised: true, quantity: [AI, AI, RI],
       is_billed_energy: [true, true, false], first_period: [1, 3, 5], period_count: 4}
  expect: {readings: 6, readings_without_reactive: 4}

- model: site_quantities
  rule: the month's highest excess, 30 kVA over the first capacity, is charged on both spells
  given:
    billing_month: *june
    billing_spells:
      {item: [1, 2], site: S, tariff: T, user_type: LV Site Specific, mic_kva: [100, 200], is_energised: true,
       from_date: [2026-06-01, 2026-06-11], to_date: [2026-06-10, 2026-06-30], mpans: [[a], [a]], is_ehv: false,
       is_generation: false}
    site_usage: {item: [1, 2], component: unit_rate_1, kwh: 1, chargeable_kvarh: 0, highest_kva: [130, 210]}
    site_coverage: {item: [1, 2], readings: [480, 955], readings_without_reactive: 0}
  expect: {exceeded_kva: [30, 30], exceeded_days: [10, 20], missing_half_hours: [0, 5], export_kva: [null, null]}

- model: site_rates
  rule: before 2018/19 exceeded capacity is charged at the capacity rate
  year: 2017-18
  given:
    billing_rates: {tariff: T, component: [capacity, fixed], rate: [3, 9]}
  expect: {component: [capacity, exceeded_capacity, fixed], rate: [3, 3, 9]}

- model: site_bills
  rule: 50 kVA for 30 days at 7.85p
  given:
    site_quantities: &quantities
      {item: 1, site: S, tariff: LV Site Specific Band 1, from_date: 2026-06-01, to_date: 2026-06-30, days: 30,
       exceeded_days: 30, rate_1_kwh: 1370, rate_2_kwh: 20, rate_3_kwh: 10, agreed_kva: 100, exceeded_kva: 50,
       chargeable_kvarh: 0, export_kva: null, missing_half_hours: 0, half_hours_without_reactive: 0, is_ehv: false}
    site_rates: {tariff: LV Site Specific Band 1, component: [unit_rate_1, exceeded_capacity], rate: [4.265, 7.85]}
  expect: {amount_gbp: [58.43, 117.75]}

- model: portfolio_site_report
  rule: a site's quantities stand on its first MPAN, under an open LLFC of its tariff
  given:
    site_quantities: *quantities
    site_llfc_tariffs: {tariff: T, llfc: [H01, H02], is_closed: [true, false]}
    billing_spells:
      {item: 1, tariff: T, network: N, ldno: L, llfc: "010", llfc_tariff: U, boundary: HV, from_date: 2026-06-01,
       mpans: [[b, a]], is_ehv: false}
  expect: {mpan: [a, b], llfc: [H02, H02], days: [0, 30], agreed_kva: [0, 100]}

- model: portfolio_mpan_report
  rule: a status dates from when it last changed, not from the latest spell
  given:
    billing_month: *june
    site_spells:
      {mpans: [[a], [a], [a]], user_type: LV Site Specific, is_embedded: true, is_energised: [true, false, false],
       from_date: [2020-01-01, 2026-01-01, 2026-05-01], to_date: [2025-12-31, 2026-04-30, 9999-12-31],
       trading_status: traded}
  expect: {energisation_status: de-energised, energisation_from: 2026-01-01, trading_from: 2020-01-01}
