- model: level_factors
  rule: diversity compounds downwards, and 132kV/HV takes the loss factor of EHV/HV
  given:
    parameters: {direct_132kv_hv_share: 0.2}
    network_levels:
      level: [GSP, 132kV, EHV, EHV/HV, 132kV/HV]
      loss_factor: [1, 0, 1.02, 1.03, null]
      diversity: [0.1, 0.5, 1, null, null]
  expect:
    level: [132kV, 132kV/HV, EHV, EHV/HV, GSP]
    loss_factor: [1, 1.03, 1.02, 1.03, 1]
    route_share: [1, 0.2, 0.8, 0.8, 1]
    diversity_allowance: [0.65, 0.65, 2.3, 2.3, 0.1]

# 500 MW / 1.25 diversity / 1.25 losses = 320,000 kW. At £64m that is £200/kW.
- model: unscaled_asset_costs
  rule: load that bypasses a level raises its unit cost, and an unused route costs nothing
  given:
    parameters: {network_model_mw: 500}
    network_levels: {level: [132kV/HV, EHV, GSP, HV], asset_cost_gbp: [64000000, 64000000, null, 64000000]}
    level_factors:
      {level: [132kV/HV, EHV, GSP, HV], loss_factor: [1.25, 1.25, 1, 1.25], route_share: [0, 0.8, 1, 1], diversity_allowance: 0.25}
  expect: {flow_kw: [0, 256000, 400000, 320000], asset_gbp_per_kw: [0, 250, 0, 200]}

- model: network_unit_costs
  rule: no return spreads the cost evenly
  given:
    unscaled_asset_costs: {level: EHV, cost_gbp: 64000000, flow_kw: 320000}
    parameters: {rate_of_return: 0, annuity_years: 40}
    asset_scaling: {scaling_factor: 1}
  expect: {asset_gbp_per_kw: 200, asset_annuity_gbp_per_kw_year: 5}

- model: network_unit_costs
  rule: one year repays cost plus return
  given:
    unscaled_asset_costs: {level: EHV, cost_gbp: 64000000, flow_kw: 320000}
    parameters: {rate_of_return: 0.1, annuity_years: 1}
    asset_scaling: {scaling_factor: 1}
  expect: {asset_gbp_per_kw: 200, asset_annuity_gbp_per_kw_year: 220}

- model: network_unit_costs
  rule: asset scaling reduces the cost, and an unused route costs nothing
  given:
    unscaled_asset_costs: {level: [132kV/HV, EHV], cost_gbp: 64000000, flow_kw: [0, 256000]}
    parameters: {rate_of_return: 0, annuity_years: 40}
    asset_scaling: {scaling_factor: 0.5}
  expect: {asset_annuity_gbp_per_kw_year: [0, 3.125]}

- model: given_asset_scaling
  rule: from 2027/28 a factor is searched for unless one is given
  year: 2027-28
  given: {parameters: {asset_scaling: null}}
  expect: {scaling_factor: 1, is_searched: true}

- model: given_asset_scaling
  rule: a step asks for the search in any year
  year: 2022-23
  given: {parameters: {asset_scaling: null, asset_scaling_step: 0.001}}
  expect: {scaling_factor: 1, is_searched: true, search_step: 0.001}

- model: given_asset_scaling
  rule: a factor that is given is kept
  year: 2027-28
  given: {parameters: {asset_scaling: 0.8}}
  expect: {scaling_factor: 0.8, is_searched: false}

- model: network_use
  rule: a user's losses raise its flow above it, and generation earns nothing at its own level
  given:
    parameters: {direct_132kv_hv_share: 0.5}
    user_types_of_year: {user_type: [HV Generation Site Specific, HV Site Specific]}
    level_factors: {level: [132kV, EHV, HV, HV/LV], loss_factor: [1, 1.1, 1.21, 1.3], route_share: [1, 0.5, 1, 1]}
  expect:
    level: [132kV, EHV, HV, 132kV, EHV, HV]
    active_use: [1.21, 0.55, 0, 1.21, 0.55, 1]
    reactive_use: [1.21, 0.55, 1, 1.21, 0.55, 1]
    standing_charge_factor: [0, 0, 0, 0.1, 0.2, 1]

# 8,760 MWh is 1,000 kW on average. Domestic is 2,000 kW at the peak, and unmetered 500.
- model: level_loads
  rule: diversity at LV circuits is users' own maximum loads over their load at the peak
  given: &lv_loads
    charging_years: {year_hours: 8760}
    pseudo_load_coefficients:
      {user_type: [Domestic Aggregated, Unmetered Supplies], level: LV circuits, component: unit_rate_1, pseudo_coefficient: [2, 0.5]}
    user_type_volumes: {user_type: [Domestic Aggregated, Unmetered Supplies], rate_1_mwh: 8760}
    network_use:
      {user_type: [Domestic Aggregated, Unmetered Supplies], level: LV circuits, active_use: 1, standing_charge_factor: [1, 0]}
    load_coefficients: {user_type: [Domestic Aggregated, Unmetered Supplies], max_kw: [3000, 2000], chargeable_kw: [3000, 0]}
    level_factors: {level: LV circuits}
  # (3,000 + 2,000) / 2,500 − 1, and then 2,500 − 2,000 + 3,000 / 2.
  expect: {simultaneous_load_kw: 2500, diversity_allowance: 1, adjusted_load_kw: 2000}

- model: level_loads
  rule: the first model left unmetered supplies out of that diversity
  year: 2019-20
  given: *lv_loads
  expect: {diversity_allowance: 0.5, adjusted_load_kw: 2500}

- model: service_costs
  rule: service assets are for each MPAN, or for each MWh of an unmetered supply
  given:
    service_models: {model: [A, B], cost_gbp: [100, 40]}
    service_model_use: {user_type: [Domestic Aggregated, Domestic Aggregated, Unmetered Supplies], model: [A, B, B], weight: [1, 0.5, 0.25]}
    user_type_volumes: {user_type: [Domestic Aggregated, HV Site Specific, Unmetered Supplies], mpans: 10, units_mwh: 7}
  expect: {service_gbp: [120, 0, 10], service_assets_gbp: [1200, 0, 70]}

- model: operating_rates
  rule: operating costs are spread over network and service assets
  given:
    network_unit_costs: {level: HV, asset_gbp_per_kw: 200}
    level_loads: {level: HV, adjusted_load_kw: 40}
    service_costs: {service_assets_gbp: 2000}
    parameters: {direct_costs_gbp: 100, network_rates_gbp: 40, indirect_costs_gbp: 100, indirect_cost_share: 0.6}
  expect: {notional_assets_gbp: 10000, operating_rate: 0.02}

- model: level_costs
  rule: contributions reduce assets alone, and transmission exit falls at the GSP
  given:
    network_unit_costs: {level: [GSP, HV], asset_gbp_per_kw: [0, 200], asset_annuity_gbp_per_kw_year: [0, 10]}
    level_loads: {level: [GSP, HV], adjusted_load_kw: 50}
    operating_rates: {operating_rate: 0.02}
    parameters: {transmission_exit_gbp: 150}
    customer_contributions: {supply: LV, level: HV, share: 0.3}
  where: supply = 'LV'
  expect: {assets_gbp_per_kw_year: [0, 7], operating_gbp_per_kw_year: [0, 4], transmission_exit_gbp_per_kw_year: [3, 0]}
