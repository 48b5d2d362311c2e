# Years of 1,000 hours or 100 days keep the figures round.
- model: unit_rate_weights
  rule: what standing charges recover is left out of the unit rate
  given:
    charging_years: {year_hours: 1000}
    network_use: {user_type: U, level: HV, active_use: 1.1, standing_charge_factor: 0.2}
    pseudo_load_coefficients: {user_type: U, level: HV, component: unit_rate_1, pseudo_coefficient: 5}
  expect: {weight: 0.44}

- model: reactive_weights
  rule: generation pays for reactive power as demand does
  given:
    charging_years: {year_hours: 1000}
    parameters: {power_factor: 0.9}
    network_use: {user_type: HV Generation Site Specific, level: HV, reactive_use: 2, active_use: 0, standing_charge_factor: 0.25}
    load_coefficients: {user_type: HV Generation Site Specific, coefficient: -4}
    level_factors: {level: HV, kvar_per_kva: 0.5}
  expect: {weight: 0.27}  # 0.1 × 4 × 2 × 0.75 × 0.9 × 0.5

# The pool has 400 kW on 100 MPANs: 5 kVA each. One kVA pays 0.8 / (1 + 1).
- model: standing_charge_weights
  rule: aggregated users pay for their pool's average kVA, and site-specific users for each kVA
  given:
    charging_years: {days: 100}
    parameters: {power_factor: 0.8}
    level_loads: {level: LV circuits, diversity_allowance: 1}
    network_use: {user_type: [Domestic Aggregated, LV Site Specific], level: LV circuits, active_use: 1, standing_charge_factor: 1}
    load_coefficients: {user_type: [Domestic Aggregated, Non-Domestic Aggregated], chargeable_kw: [100, 300]}
    user_type_volumes: {user_type: [Domestic Aggregated, Non-Domestic Aggregated], mpans: [90, 10]}
  expect: {component: [fixed, capacity, exceeded_capacity], weight: [2, 0.4, 0.4]}

- model: yardstick_terms
  rule: exceeded capacity has no benefit from contributions, and service costs go on the fixed charge
  given:
    charging_years: {days: 100}
    standing_charge_weights: {user_type: HV Site Specific, level: HV, component: [capacity, exceeded_capacity], weight: 2}
    level_costs:
      supply: HV
      level: HV
      gross_assets_gbp_per_kw_year: 10
      assets_gbp_per_kw_year: 4
      operating_gbp_per_kw_year: 3
      transmission_exit_gbp_per_kw_year: 0
    service_costs: {user_type: [HV Site Specific, Unmetered Supplies], service_gbp: 500}
    operating_rates: {operating_rate: 0.02}
  expect:
    component: [capacity, exceeded_capacity, fixed, unit_rate_1, unit_rate_2, unit_rate_3]
    assets: [8, 20, 0, 0, 0, 0]
    operating: [6, 6, 10, 1, 1, 1]

- model: yardsticks
  rule: a yardstick is the sum of its terms
  given:
    yardstick_terms: {user_type: U, component: fixed, assets: [1, 2], operating: [0.5, 0], transmission_exit: [0, 4]}
  expect: {yardstick: 7.5}
