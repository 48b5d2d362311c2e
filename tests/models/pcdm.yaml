- model: pcdm_drivers
  rule: the lower run keeps only the CDCM's share of the top level, and units above LV bear fewer losses
  given:
    pcdm_parameters: {cdcm_ehv_assets_gbp: 1, edcm_assets_gbp: 1, losses_gwh: 120, services_capex_share: 0.25}
    pcdm_levels: {level: [LV, HV, EHV and 132kV], net_capex_gbp: [40, 10, 100], units_gwh: [100, 20, 40]}
    pcdm_assets: {level: [LV mains, EHV and 132kV], quantity: [3, 2], unit_cost_gbp: 10}
  where: part in ('EHV and 132kV', 'LV services')
  expect:  # The loss ratio is 120 / (100 + 10 + 10) = 1, so the top level's flow is 100 + 15 + 25.
    run: [higher, higher, lower, lower]
    meav_share: [0.4, 0, 0.25, 0]
    capex_share: [0.66666666667, 0.066666666667, 0.5, 0.1]
    flow_gwh: [140, 100, 140, 100]

- model: pcdm_drivers
  rule: LV mains take the capex that services do not, and HV's flow leaves out the top level's units
  given:
    pcdm_parameters: {cdcm_ehv_assets_gbp: 3, edcm_assets_gbp: 1, losses_gwh: 480, services_capex_share: 0.25}
    pcdm_levels: {level: [LV, HV, EHV and 132kV], net_capex_gbp: [40, 30, 40], units_gwh: [100, 20, 40]}
    pcdm_assets: {level: [LV mains, EHV and 132kV], quantity: [5, 4], unit_cost_gbp: [2, 10]}
  where: run = 'lower' and part != 'LV services'
  expect:  # The loss ratio is 4, so HV adds 20 × 3/5 to the flow, and the top level 40 × 2/5.
    part: [EHV and 132kV, HV, LV mains]
    meav_share: [0.75, 0, 0.25]
    capex_share: [0.3, 0.3, 0.3]
    flow_gwh: [128, 112, 100]

- model: pcdm_drivers
  rule: the totals that a closed loop's last pass took replace those given
  given:
    pcdm_parameters: {cdcm_ehv_assets_gbp: 1, edcm_assets_gbp: 1}
    edcm_loop: {is_last: [false, true], taken_cdcm_ehv_assets_gbp: [1, 1], taken_edcm_assets_gbp: [1, 3]}
    pcdm_levels: {level: [HV, EHV and 132kV], net_capex_gbp: [75, 100]}
  where: run = 'lower' and part = 'EHV and 132kV'
  expect: {capex_share: 0.25}

- model: pcdm_level_costs
  rule: what is not coded to a level is spread by asset value
  given:
    pcdm_activities: {activity: Faults, driver: assets}
    pcdm_costs: {activity: Faults, level: [total, HV], amount_gbp: [120, 20]}
    pcdm_drivers: {run: lower, part: [LV services, LV mains, HV], level: [LV, LV, HV], meav_share: [0.1, 0.3, 0.6]}
  expect: {level: [HV, LV], amount_gbp: [80, 40], services_share: [0, 0.25]}

- model: pcdm_level_costs
  rule: smart meter communications are put into 2007/08 prices, and fall on LV services
  given:
    pcdm_parameters: {smart_meter_communications_gbp: 30, price_index_2007_08: 200, price_index_charging_year: 300}
    pcdm_drivers: {run: lower, part: [LV services, HV], level: [LV, HV], meav_share: [0.4, 0.6]}
  expect: {level: [HV, LV], amount_gbp: [0, 20], services_share: [0, 1]}

# The operating weight is 0.2. £40,000 is shared, and connections income adds £10,000 by operating costs.
- model: pcdm_allocations
  rule: LV costs are split between services and mains, and transmission exit is not shared
  given:
    pcdm_activities: {activity: Faults, capitalised: 0.2, is_direct: true}
    pcdm_level_costs: {run: lower, activity: Faults, level: [LV, EHV and 132kV], amount_gbp: [100, 100], services_share: [0.2, 0]}
    pcdm_costs: {activity: Transmission exit, level: total, amount_gbp: 7000}
    pcdm_drivers: {run: lower, part: [LV services, LV mains, EHV and 132kV], capex_share: [0.25, 0.5, 0.25], flow_gwh: [2, 2, 4]}
    pcdm_parameters:
      operating_allowance_gbp: 2
      return_allowance_gbp: 5
      depreciation_allowance_gbp: 3
      revenue_gbp: 50000
      incentive_revenue_gbp: 3000
      connections_income_gbp: 10000
  expect:  # The whole price is 0.425 + 1.16 + 0.49, and 0.25 that is not shared: 2.325.
    part: [EHV and 132kV, LV mains, LV services]
    opex_share: [0.5, 0.4, 0.1]
    p_per_kwh: [0.425, 1.16, 0.49]
    allocation: [0.18279569892, 0.49892473118, 0.21075268817]

- model: pcdm_allocations
  rule: revenue follows operating costs and capex, here half each, and is spread over each part's flow
  given:
    pcdm_activities: {activity: [Direct, Indirect], capitalised: [0.5, 0], is_direct: [true, false]}
    pcdm_level_costs:
      run: lower
      activity: [Direct, Indirect, Indirect]
      level: [HV, HV, EHV and 132kV]
      amount_gbp: [40, 10, 10]
      services_share: 0
    pcdm_drivers: {run: lower, part: [HV, EHV and 132kV], capex_share: [0.25, 0.75], flow_gwh: [1, 2]}
    pcdm_parameters:
      operating_allowance_gbp: 2
      return_allowance_gbp: 1
      depreciation_allowance_gbp: 1
      revenue_gbp: 50000
      incentive_revenue_gbp: 10000
      connections_income_gbp: 0
  expect:  # The whole price is 1 + 2, and 0.5 that is not shared.
    part: [EHV and 132kV, HV]
    direct_share: [0, 0.8]
    opex_share: [0.25, 0.75]
    p_per_kwh: [1, 2]
    allocation: [0.28571428571, 0.57142857143]

- model: pcdm_discounts
  rule: the DNO keeps the direct costs of what it still provides, and an end user's unused levels are left out
  given:
    pcdm_parameters: {lv_mains_split: 0.5, hv_split: 0.8}
    pcdm_allocations:
      run: lower
      part: [LV services, LV mains, HV/LV, HV, EHV and 132kV]
      allocation: [0.1, 0.1, 0.3, 0.2, 0.3]
      direct_share: 0.5
  expect: {boundary: [HV, HV, HV, LV], end_user: [HV, LV, LV Sub, LV], discount: [0.24, 0.62, 0.525, 0.175]}

# Up to HV the parts come to 0.6, and the top level is 0.3. Its assets are 10% EHV/HV, 20% EHV, 30% 132kV/EHV and 40% 132kV.
- model: pcdm_discounts
  rule: each higher boundary adds the top-level assets below it, less the direct costs of the level that it falls within
  given: &higher
    pcdm_parameters: {lv_mains_split: 0.5, hv_split: 0.8}
    pcdm_assets: {ehv_level: [EHV/HV, EHV, 132kV/EHV, 132kV], quantity: [5, 4, 3, 2], unit_cost_gbp: [2, 5, 10, 20]}
    pcdm_allocations: &higher_allocations
      run: higher
      part: [LV services, LV mains, HV/LV, HV, EHV and 132kV]
      allocation: [0.05, 0.15, 0.3, 0.1, 0.3]
      direct_share: 0.25
  where: end_user = 'LV'
  expect:
    boundary: ["0000", 132kV, 132kV/EHV, EHV, HVplus]
    discount: [0.9, 0.87, 0.69, 0.675, 0.6]

- model: pcdm_discounts
  rule: at a higher boundary, each end user's discount is on the levels that it uses
  given: *higher
  where: boundary = '0000'
  expect: {end_user: [HV, HV generation, LV, LV Sub], unused: [0.5, 0.6, 0, 0.2], discount: [0.8, 0.75, 0.9, 0.875]}

- model: pcdm_discounts
  rule: a higher boundary's discount is at most 1
  given:
    <<: *higher
    pcdm_allocations: {<<: *higher_allocations, allocation: [0.05, 0.15, 0.3, 0.1, 0.5]}
  where: boundary = '0000' and end_user = 'LV'
  expect: {provided: 1.1, discount: 1}

- model: ldno_discounts_used
  rule: discounts that are given beat the PCDM's
  given:
    ldno_discounts: {boundary: LV, end_user: LV, discount: 0.3}
    pcdm_discounts: {scenario: [0, 1], boundary: LV, end_user: LV, discount: 0.4}
  expect: {scenario: [0, 1], discount: [0.3, 0.4]}
