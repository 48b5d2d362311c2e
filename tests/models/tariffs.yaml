- model: rates
  rule: the discount is on the yardstick and the residual, but not on pass-through
  given:
    tariff_discounts: {tariff: T, user_type: U, band: B, fixed_discount: 0.25, other_discount: 0.5}
    yardsticks: {user_type: U, component: [fixed, unit_rate_1], yardstick: [6, 3]}
    residual_adders: {user_type: U, band: B, component: fixed, residual: 2}
    pass_through_adders: {user_type: U, component: fixed, pass_through_p_per_day: 1}
  expect: {unrounded_rate: [7, 1.5]}

- model: rates
  rule: daily rates have two decimals and unit rates three, with halves away from zero
  given:
    tariff_discounts: {tariff: T, user_type: U, fixed_discount: 0, other_discount: 0}
    yardsticks: {user_type: U, component: [fixed, unit_rate_1], yardstick: [2.675, -1.0005]}
  expect: {rate: [2.68, -1.001]}

- model: rates
  rule: an old year takes its own rates, and a one-off adjustment is in the rate before rounding
  year: 2019-20
  given: &old_rate
    original_rates: {tariff: T, component: fixed, unrounded_rate: 3.004, adjustment: 2, rate: 5}
  expect: {pass_through: 0, unrounded_rate: 5.004, rate: 5}

- model: unrounded_rates
  rule: a one-off adjustment is left out
  year: 2019-20
  given:
    <<: *old_rate
    rates: {tariff: T, component: fixed, unrounded_rate: 5.004}
  expect: {unrounded_rate: 3.004}

- model: tariffs
  rule: a component that a tariff lacks is empty
  given: {rates: {tariff: Domestic Aggregated, component: [fixed, unit_rate_1], rate: [0, 8]}}
  expect: {unit_rate_1: 8, fixed: 0, capacity: null}

- model: tariff_revenues
  rule: at a higher boundary only the pass-through adder counts
  given:
    charging_years: {days: 100}
    tariff_volumes: {tariff: [A, A, B], user_type: U, component: [fixed, unit_rate_1, fixed], is_higher: [false, false, true], quantity: 10}
    rates: {tariff: [A, A, B], component: [fixed, unit_rate_1, fixed], rate: [20, 3, 9]}
    pass_through_adders: {user_type: U, component: fixed, pass_through_p_per_day: 1}
  expect: {raised_gbp: [200, 300, 10], rounding_limit_gbp: [0.05, 0.05, 0]}

- model: tariff_revenues
  rule: a one-off adjustment is counted apart, and a rate rounded twice has twice the limit
  year: 2019-20
  given:
    charging_years: {days: 100}
    tariff_volumes: {tariff: A, component: fixed, is_higher: false, quantity: 10}
    original_rates: {tariff: A, component: fixed, roundings: 2, unadjusted_rate: 5, rate: 4}
  expect: {raised_gbp: 50, adjustment_gbp: -10, rounding_limit_gbp: 0.1}

- model: revenue_reconciliation
  rule: rounding is what remains after any sum left over
  given:
    tariff_revenues: {raised_gbp: [70, 41], rounding_limit_gbp: 1}
    revenue_targets: {target_revenue_gbp: 100}
    residuals: {residual_gbp: 0}
    left_overs: {left_over_gbp: -10}
  expect: {tariff_revenue_gbp: 111, rounding_gbp: 1, rounding_limit_gbp: 2}

- model: band_charges
  rule: a band starts at the top of the one below, and its charge is for a year
  given:
    charging_years: {days: 365}
    residual_adders: {user_type: HV Site Specific, band: Band 2, component: fixed, residual_group: A, residual: 100}
    residual_fixed_adders: {residual_group: A, is_floored: false, unfloored_p_per_day: 100}
  where: family = 'HV MIC' and band = 'Band 2'
  expect: {bottom: 500, top: 1100, gbp_per_mpan: 365, fixed: [null]}

- model: band_charges
  rule: where a floor binds, the charge is still the whole residual, and the adders are given
  given:
    charging_years: {days: 365}
    residual_adders:
      user_type: HV Site Specific
      band: Band 2
      residual_group: A
      component: [fixed, unit_rate_1, unit_rate_2, unit_rate_3]
      residual: [-100, -0.3, -0.2, -0.1]
    residual_fixed_adders: {residual_group: A, is_floored: true, unfloored_p_per_day: -2000}
  where: family = 'HV MIC' and band = 'Band 2'
  expect: {gbp_per_mpan: -7300, fixed: -100, unit_rate_1: -0.3, unit_rate_2: -0.2, unit_rate_3: -0.1}

- model: rate_explanations
  rule: the parts sum to the rate, with rounding last
  given:
    tariff_discounts: {tariff: "LDNO LV: Domestic Aggregated", user_type: Domestic Aggregated}
    yardstick_terms: {user_type: Domestic Aggregated, component: fixed, level: HV, assets: 4, operating: 2, transmission_exit: 0}
    pass_through_adders: {user_type: Domestic Aggregated, component: fixed, bad_debt_p_per_day: 1.004}
    rates: {tariff: "LDNO LV: Domestic Aggregated", component: fixed, yardstick: 6, residual_adder: 2, discount: 0.25, rate: 7}
  expect:
    step: [yardstick, yardstick, residual, discount, pass-through, rounding]
    value: [4, 2, 2, -2, 1.004, -0.004]

- model: printed_tariffs
  rule: from 2025/26 aggregated demand is printed with "or CT"
  given:
    tariffs: {position: [1, 2, 3], tariff: [Domestic Aggregated, Non-Domestic Aggregated Band 1, LV Generation Aggregated]}
  expect: {name: [Domestic Aggregated or CT with Residual, Non-Domestic Aggregated or CT Band 1, LV Generation Aggregated]}

- model: unpublished_boundaries
  rule: a higher boundary with no discounts is listed
  given: {ldno_discounts_used: {boundary: [HVplus, EHV, 132kV/EHV]}}
  expect: {boundary: [132kV, "0000"]}
