# Each check that stops a run, on rows that fail it beside rows that pass.

- model: target_is_positive
  rule: a target of zero or less is refused
  given: {revenue_targets: {scenario: [0, 1, 2], target_revenue_gbp: [1, 0, -5]}}
  expect: {scenario: [1, 2]}
  says: [comes to £0, comes to -£5]

- model: loads_are_finite
  rule: a load or a diversity that is not a number is refused
  given:
    level_loads: {scenario: [0, 1, 2], level: HV, adjusted_load_kw: [1, .nan, 1], diversity_allowance: [0, 0, null]}
  expect: {scenario: [1, 2]}

- model: notional_assets_are_positive
  rule: there must be some assets
  given: {operating_rates: {scenario: [0, 1], notional_assets_gbp: [1, 0]}}
  expect: {scenario: 1}

- model: every_user_type_has_factors
  rule: a demand type with no factors, or impossible ones, is refused, but generation needs none
  given:
    history_limits: {last_start_year: 2023}
    user_types_of_year: {user_type: [Domestic Aggregated, HV Site Specific, LV Site Specific, LV Generation Aggregated]}
    load_characteristics_used:
      {user_type: [Domestic Aggregated, HV Site Specific], origin: history, load_factor: [0.4, -0.1], coincidence_factor: 0}
  expect: {scenario: [0, 0]}
  says: [HV Site Specific a load factor of -0.1, LV Site Specific has no complete year of history up to 2023-24]

- model: rates_are_finite
  rule: an infinite or missing rate is refused
  given: {rates: {scenario: [0, 1, 1, 1], tariff: [A, A, B, C], component: fixed, rate: [1, 1, .inf, null]}}
  expect: {scenario: 1}
  says: ["2 rates cannot be calculated, among them fixed of B"]

- model: revenue_meets_target
  rule: a gap of either sign that rounding cannot explain is refused, with a penny to spare
  given:
    revenue_reconciliation:
      scenario: [0, 1, 2, 3]
      target_revenue_gbp: 100
      tariff_revenue_gbp: [110, 111, 89, 100]
      rounding_gbp: [10.005, 11, -11, null]
      rounding_limit_gbp: 10
  expect: {scenario: [1, 2, 3]}
  says: [raise £111 against a target of £100, raise £89, raise £100]

- model: pcdm_discounts_are_possible
  rule: only discounts from 0 to 1 count, and none is needed if the discounts are given
  given:
    pcdm_parameters: {scenario: [0, 1]}
    pcdm_discounts: {discount: [0, 1, 1.1, -0.1]}
    ldno_discounts: {scenario: 1, discount: 0.3}
  expect: {scenario: 0}
  says: [only 2 of the 24]

- model: readings_do_not_conflict
  rule: two values for one half hour are refused, unless they agree or one is outranked
  given:
    history_files: {file_number: [0, 1], file: [a.csv, b.csv]}
    staged_readings:
      {file_number: [0, 1], stretch: 0, kind: mpan, series: M, quantity: AI, settlement_date: 2026-06-01,
       first_period: 1, period_count: 3, line: [2, 12], line_step: 1, amounts: [[1, 2000000, 5], [1, 3000000, 6]]}
    superseded_readings: {file_number: [0, 1], stretch: 0, day_has_copies: true, outranked_periods: [4, 0]}
  expect: {file: b.csv, line: 13}
  says: ["Found 3.0 kWh for M (AI) on 2026-06-01, period 2, but a.csv, row 3, has 2.0, and nothing ranks them. 1 half"]

- model: sites_can_be_banded
  rule: a site needs a user type, and a band if its type has bands
  given:
    site_bands:
      site: [banded, large, small, unknown, unmetered]
      latest_from_date: 2026-04-01
      user_type: [HV Site Specific, HV Site Specific, Non-Domestic Aggregated, null, Unmetered Supplies]
      family: [F, F, F, null, null]
      band: [Band 1, null, null, null, null]
  expect: {row_key: [large|2026-04-01, small|2026-04-01, unknown|2026-04-01], input_column: [mic_kva, annual_kwh, llfc]}

# EHV charges and losses.

- model: edcm_asset_rates_are_usable
  rule: a negative rate is refused, and so is a site at 132kV/HV where that level has no rate
  given:
    edcm_levels: {level: [EHV, 132kV, 132kV/HV]}
    edcm_level_assets: {level: [EHV, 132kV, 132kV/HV], asset_rate_gbp_per_kw: [-2, 5, 0]}
    edcm_site_years: {site: [direct, other]}
    edcm_sites: {site: [direct, other], category: ["1001", "0000"]}
  expect: {input_table: [edcm_sites, volumes], row_key: [direct, null]}

- model: edcm_sites_have_super_red_hours
  rule: a site's hours must be given, and be no more than the year's
  given:
    edcm_site_years: {site: [blank, right, too many], site_hours: [null, 250, 251]}
    edcm_parameters: {super_red_hours: 250}
    year_lengths: {start_date: 2026-04-01}
  expect: {row_key: [blank, too many]}

- model: edcm_revenue_meets_target
  rule: a gap that rounding cannot explain, or revenue that is not a number, is refused
  given:
    edcm_revenues: {scenario: [0, 1, 2], rounding_gbp: [10.005, -11, 0], rounding_limit_gbp: 10, edcm_revenue_gbp: [1, 1, .inf]}
  expect: {scenario: [1, 2]}

- model: ehv_charges_are_finite
  rule: the residual needs a site to fall on, and a finite adder
  given:
    ehv_sites: {scenario: [0, 1, 2]}
    ehv_residual_charges: {scenario: [0, 1], residual_group: G, adder_p_per_day: [1, .inf]}
  expect: {scenario: [1, 2]}

- model: ehv_demand_can_be_priced
  rule: the scale must be above 0, and a reactive cost needs units
  given:
    ehv_group_costs: {scenario: [0, 1, 2], customer_group: G, scale: [1, 0, 1], exit_gbp: 1, reactive_gbp: 5}
    ehv_groups: {scenario: [0, 1, 2], customer_group: G, tariff: standard, excess_reactive_mvarh: [1, 1, 0]}
  expect: {scenario: [1, 2], input_table: [target_revenue, ehv_groups]}

- model: loss_factors_are_complete
  rule: a missing slot, an unknown slot, an impossible factor and an LLFC with no factor are each refused
  given:
    loss_slots_used: {band: [night, peak]}
    loss_factors:
      {name: [LV, LV, HV, HV], slot: [night, peak, night, noon], factor: [1.05, 2.1, 1.02, 1.02], basis: generic}
    loss_llfcs: {llfc: ["001", "002"], name: [LV, Mill]}
  expect: {input_table: [loss_classes, loss_classes, loss_llfcs, loss_classes]}
  says: [HV has no row for the slot peak, HV has the slot noon, LLFC 002 names Mill, LV in the slot peak is not between]

- model: rounded_losses_balance
  rule: 1,000 MWh at a factor of 1.1 must come within 0.1% of what entered the network
  given:
    loss_balances: {scenario: [0, 1], slot: peak, levels: [[LV], [LV]], level_mwh: [[1000], [1000]], residual_mwh: [1101, 1102]}
    loss_factors: {scenario: [0, 1], slot: peak, name: LV, factor: 1.1}
  expect: {scenario: 1}
  says: [out by -0.181%]

# Bills.

- model: sites_have_tariffs
  rule: each way for a site to lack a tariff is named at its own column
  given:
    llfc_source: {name: llfcs.csv, remedy: Add it., ehv_remedy: Add it.}
    billing_spells:
      row_key: [a, b, c, d, e, f, g, h, i, right]
      is_ehv: [true, false, false, false, false, false, false, false, false, false]
      is_marked_ehv: [true, true, false, false, false, false, false, false, false, false]
      llfc: [null, null, "999", null, null, null, null, "001", null, null]
      llfc_tariff: [null, null, null, null, null, null, null, HV Site Specific Band 2, null, null]
      user_type: [null, null, null, HV HH Metered, &hv HV Site Specific, *hv, *hv, *hv, *hv, *hv]
      band: [null, null, null, null, null, &band Band 1, *band, *band, *band, *band]
      ldno: [null, null, null, null, null, LDNO, null, null, null, null]
      boundary: All the way
      own_boundary: All the way
      tariff: [null, null, null, null, null, T, null, T, T, T]
      mic_kva: [null, 1, 1, 1, 1, 1, 1, 1, null, 1]
  expect:
    row_key: [a, b, c, d, e, f, g, h, i]
    input_column: [mic_kva, ehv, llfc, user_type, band, boundary, boundary, llfc, mic_kva]

- model: billed_tariffs_have_rates
  rule: an energised site needs rates
  given:
    billing_spells: {row_key: [a, b, c], tariff: [T, U, U], is_energised: [true, true, false]}
    billing_rates: {tariff: T}
  expect: {row_key: b}

- model: exceeded_rates_are_the_years
  rule: today's tariffs need an exceeded capacity rate
  given:
    site_rates: {tariff: [T, U], component: capacity, rate: 3}
    billing_rates: {tariff: T, component: exceeded_capacity, rate: 5}
  expect: {scenario: 0}
  says: [U has no exceeded capacity rate]

- model: exceeded_rates_are_the_years
  rule: before 2018/19 it may only repeat the capacity rate
  year: 2017-18
  given:
    site_rates: {tariff: [T, U], component: capacity, rate: 3}
    billing_rates: {tariff: [T, U], component: exceeded_capacity, rate: [3, 5]}
  expect: {scenario: 0}
  says: [U has its own exceeded capacity rate]

- model: energy_flows_the_tariffs_way
  rule: export on an import tariff is refused, unless it is all zero
  given:
    billed_mpan_readings:
      {mpan: [A, B, C], site: S, row_key: [a, b, c], quantity: [AI, AE, AE], is_billed_energy: [true, false, false],
       settlement_date: 2026-06-01, first_period: 1, period_count: 1, lost_periods: 0, amounts: [[5], [5], [0]]}
  expect: {row_key: b}

- model: aggregated_rows_have_rates
  rule: a row whose tariff has no rates is refused
  given:
    aggregated_usage: &unpriced
      {item: [0, 1], file: f, line: [2, 3], llfc: ["001", "002"], tariff: &two [T, U], coded_tariff: *two,
       llfc_tariff: *two, boundary: [null, LV]}
    billing_rates: {tariff: T}
    llfc_source: {name: llfcs.csv, remedy: Add it.}
  expect: {line: 3}

- model: reported_sites_have_rates
  rule: a row whose tariff has no rates is refused
  given:
    reported_sites: *unpriced
    billing_rates: {tariff: T}
    llfc_source: {name: llfcs.csv, remedy: Add it.}
  expect: {line: 3}

- model: aggregated_rows_are_not_site_specific
  rule: a site-specific tariff is not billed in bulk
  given:
    aggregated_usage: {item: [0, 1], file: f, line: [2, 3], llfc: "001", tariff: &both [Domestic Aggregated, HV Site Specific Band 1]}
    billing_rates: {tariff: *both}
  expect: {line: 3}

- model: aggregated_units_have_rates
  rule: units on a rate that the tariff lacks are refused
  given:
    aggregated_usage:
      {item: [0, 1, 2], file: f, line: [2, 3, 4], tariff: [Domestic Two Rate, Domestic Two Rate, Domestic Unrestricted],
       rate_2_kwh: 1, rate_3_kwh: [0, 1, 0]}
  expect: {line: [3, 4], input_column: [rate_3_kwh, rate_2_kwh]}

- model: interest_has_due_dates
  rule: interest needs an amount, and due dates in order
  given:
    aggregated_bills: {month: 2026-06, run: [R1, R2, R3], component: interest, amount_gbp: [1, null, 1], days: [9, 9, -1]}
    due_dates: {file: due.csv}
  expect: {file: [due.csv, due.csv]}
  says: [run R2, run R3]

- model: reported_sites_have_codes
  rule: a site needs an LLFC and a whole MPAN
  given:
    portfolio_site_report:
      {site: [A, B, C], tariff: T, llfc: ["001", null, "001"], mpan: ["9900000007312", "9900000007312", Depot]}
  expect: {scenario: [0, 0]}
  says: ["B is on T, which has no LLFC", C has no MPAN]

- model: reported_quantities_can_be_priced
  rule: too many days, a credit that could be a charge, capacity with no days and a rate that is lacking are refused
  given:
    reported_sites:
      item: [0, 1, 2, 3, 4]
      file: f
      line: [2, 3, 4, 5, 6]
      tariff: [&site HV Site Specific Band 1, *site, *site, *site, Domestic Two Rate]
      month: 2026-06
      month_days: 30
      days: [30, -31, 30, 0, 30]
      agreed_kva: 5
      exceeded_kva: [0, 0, -1, 0, 0]
      rate_3_kwh: 1
  expect: {line: [3, 4, 5, 6], input_column: [Fixed charge days, Exceeded kVA, Agreed kVA, Green kWh]}

- model: time_patterns_have_rates
  rule: a time pattern with no unit rate is refused at its first row
  given: {nested_usage: {item: [0, 1, 2], file: f, line: [2, 3, 4], tpr: ["1", "2", "2"], has_rates: [true, false, false]}}
  expect: {line: 3}

# The contracts' rules, as the live workbook restates them.

- model: gsp_is_the_reference
  rule: the GSP has no cost and no losses
  given: {network_levels: {scenario: [0, 1, 2], level: GSP, asset_cost_gbp: [0, 1, 0], loss_factor: [1, 1, 1.1]}}
  expect: {scenario: [1, 2]}

- model: levels_in_use_are_complete
  rule: each missing figure is refused
  given:
    network_levels:
      scenario: [0, 1, 2, 3, 4, 5]
      level: HV
      asset_cost_gbp: [1, null, 1, 1, 1, 1]
      loss_factor: [1.05, 1.05, null, 1.05, 1.05, 0.05]
      diversity: [0.1, 0.1, 0.1, null, 0.1, 0.1]
      kvar_per_kva: [0.2, 0.2, 0.2, 0.2, null, 0.2]
  expect: {scenario: [1, 2, 3, 4, 5]}

- model: probabilities_sum_to_one
  rule: they sum to within 0.001 of 1, or to 0
  given: {peaking_probabilities: {level: [A, B, C], red: [0.5, 0.5, 0], amber: [0.3, 0.3, 0], green: [0.201, 0.202, 0]}}
  expect: {row_key: B}

- model: shares_sum_to_one
  rule: they sum to within 0.001 of 1, or to 0
  given: {related_mpan_shares: {scenario: [0, 1, 2], share: [0.999, 0.998, 0]}}
  expect: {scenario: 1}

- model: smart_meter_costs_suit_the_year
  rule: one of the three is refused without the others
  given: {pcdm_parameters: {smart_meter_communications_gbp: 1}}
  expect: {given: 1}

- model: smart_meter_total_is_not_typed
  rule: only that activity is refused
  given: {pcdm_costs: {activity: [Faults, Smart meter communications], level: total, amount_gbp: 1}}
  expect: {row_key: Smart meter communications|total}

- model: there_are_domestic_mpans
  rule: only the main domestic tariff must have MPANs
  given: {volumes: {tariff: [Domestic Aggregated, Unmetered Supplies], mpans: 0}}
  expect: {row_key: Domestic Aggregated}

- model: top_level_assets_have_an_ehv_level
  rule: an asset with no value needs none
  given: {pcdm_assets: {scenario: [0, 1], level: EHV and 132kV, quantity: [0, 1], unit_cost_gbp: 1}}
  expect: {scenario: 1}

- model: units_are_at_their_levels
  rule: LV has units and HV/LV has none
  given: {pcdm_levels: {level: [LV, HV/LV, HV], units_gwh: [0, 1, 0]}}
  expect: {row_key: [HV/LV, LV]}
