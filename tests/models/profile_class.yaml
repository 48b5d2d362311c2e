# One level, with 876, 2,628 and 5,256 hours in red, amber and green, and peaking probabilities of 0.6, 0.3 and 0.1.
# Two Rate has 600 MWh split 0.2, 0.5, 0.3, and 400 MWh all green. Each case takes its inputs from the one before.
- model: rate_splits
  rule: shares are scaled to sum to 1, and a rate with none follows the hours
  year: 2016-17
  given:
    band_shares: &shares
      scheme: metered
      band: [red, amber, green]
      component: &bands [unit_rate_1, unit_rate_2, unit_rate_3]
      share_of_hours: [0.1, 0.3, 0.6]
    user_types_of_year: {user_type: [Domestic Two Rate, LV Generation NHH or Aggregate HH], basis: [split, flat], scheme: metered}
    unit_rate_splits:
      user_type: Domestic Two Rate
      component: [unit_rate_1, unit_rate_1, unit_rate_1, unit_rate_2]
      band: [red, amber, green, green]
      share: [2, 5, 3, 1]
  expect: {share: [0.2, 0.5, 0.3, 0, 0, 1, 0.1, 0.3, 0.6]}

- model: band_units
  rule: a rate's units are spread over the bands
  given:
    rate_splits: &two_rate_splits
      user_type: Domestic Two Rate
      component: [unit_rate_1, unit_rate_1, unit_rate_1, unit_rate_2]
      band_component: [unit_rate_1, unit_rate_2, unit_rate_3, unit_rate_3]
      share: [0.2, 0.5, 0.3, 1]
    equivalent_volumes: {user_type: Domestic Two Rate, component: [unit_rate_1, unit_rate_2], quantity: [600, 400]}
  expect: {units_mwh: [120, 300, 580]}

# Two Rate: (1.5 × 1,000 / 8,760) / (120 / 876).
- model: load_coefficients
  rule: the correction is 1 with no load group, and a flat type has none
  year: 2014-15
  given:
    charging_years: {year_hours: 8760}
    parameters: {power_factor: 0.95}
    band_shares: *shares
    user_types_of_year: &three_types
      user_type: &names [Domestic Off Peak (related MPAN), Domestic Two Rate, Domestic Unrestricted]
      basis: [split, split, flat]
      scheme: metered
    user_type_volumes: {user_type: *names, units_mwh: [0, 1000, 0], rate_1_mwh: [0, 600, 0]}
    band_units: {user_type: *names, component: unit_rate_1, units_mwh: [0, 120, 0]}
    load_characteristics_used: {user_type: *names, load_factor: 0.4, coincidence_factor: [0, 0.6, 0.84]}
  expect: {coefficient: [0, 1.5, 2.1], correction_factor: [1, 1.25, null]}

- model: band_coefficients
  rule: a flat type has its load coefficient in every band
  given:
    original_peaking: {level: HV, in_red: 0.6, in_amber: 0.3, in_green: 0.1}
    band_shares: *shares
    user_types_of_year: *three_types
    load_coefficients: {user_type: *names, coefficient: [0, 1.5, 2.1], correction_factor: [1, 1.25, null]}
  expect: {band_coefficient: [6, 1, 0.1666666667, 7.5, 1.25, 0.2083333333, 2.1, 2.1, 2.1]}

- model: split_load_coefficients
  rule: a rate's coefficient is that of its bands, weighted by its split
  given:
    band_coefficients:
      user_type: [Domestic Two Rate, Domestic Two Rate, Domestic Two Rate, Domestic Off Peak (related MPAN), Domestic Off Peak (related MPAN)]
      level: HV
      component: [unit_rate_1, unit_rate_2, unit_rate_3, unit_rate_2, unit_rate_3]
      band_coefficient: [7.5, 1.25, 0.20833333333, 1, 0.16666666667]
    rate_splits:
      user_type: [Domestic Two Rate, Domestic Two Rate, Domestic Two Rate, Domestic Two Rate, Domestic Off Peak (related MPAN), Domestic Off Peak (related MPAN)]
      component: [unit_rate_1, unit_rate_1, unit_rate_1, unit_rate_2, unit_rate_1, unit_rate_1]
      band_component: [unit_rate_1, unit_rate_2, unit_rate_3, unit_rate_3, unit_rate_2, unit_rate_3]
      share: [0.2, 0.5, 0.3, 1, 0.1, 0.9]
  expect: {pseudo_coefficient: [0.25, 2.1875, 0.20833333333]}

# Two Rate's load is 1,395.833 on its own coefficients and 1,116.667 on its partner's. The partner's is 158.333.
- model: equalising_factors
  rule: the partner is raised to match, and both are then scaled to keep their load
  given:
    band_coefficients: &with_partner
      user_type: &pairs [Domestic Two Rate, Domestic Two Rate, Domestic Two Rate, LV Network Domestic, LV Network Domestic, LV Network Domestic]
      level: HV
      component: &pair_bands [unit_rate_1, unit_rate_2, unit_rate_3, unit_rate_1, unit_rate_2, unit_rate_3]
      band_coefficient: [7.5, 1.25, 0.20833333333, 6, 1, 0.16666666667]
    band_units: {user_type: *pairs, component: *pair_bands, units_mwh: [120, 300, 580, 20, 30, 50]}
  expect: {equalising_ratio: 1.25, equalising_factor: 0.9751633987}

- model: split_load_coefficients
  rule: the factor is on both, and the ratio on the partner alone
  given:
    band_coefficients: *with_partner
    equalising_factors: {partner: LV Network Domestic, level: HV, equalising_ratio: 1.25, equalising_factor: 0.9751633987}
    rate_splits:
      user_type: [Domestic Two Rate, Domestic Two Rate, Domestic Two Rate, LV Network Domestic]
      component: unit_rate_1
      band_component: [unit_rate_1, unit_rate_2, unit_rate_3, unit_rate_1]
      share: [0.2, 0.5, 0.3, 1]
  expect: {pseudo_coefficient: [2.1331699346, 7.3137254902]}

- model: original_rates
  rule: the first model discounts the rounded rate, 2.188
  year: 2019-20
  given: &discounted
    tariff_discounts: {tariff: T, user_type: U, band: B, other_discount: 0.3}
    yardsticks: {user_type: U, component: unit_rate_1, yardstick: 2}
    residual_adders: {user_type: U, band: B, component: unit_rate_1, residual: 0.1875}
  expect: {unrounded_rate: 1.53125, rate: 1.532, roundings: 2}

- model: original_rates
  rule: from 2020/21 there is one rounding
  year: 2020-21
  given: *discounted
  expect: {rate: 1.531, roundings: 1}

- model: original_rates
  rule: an exact half rounds up, and an adjustment goes on undiscounted
  year: 2010-11
  given:
    tariff_discounts: {tariff: T, user_type: U, other_discount: 0.425}
    yardsticks: {user_type: U, component: unit_rate_1, yardstick: 7.58}
    rate_adjustments: {tariff: T, component: unit_rate_1, amount: -5}
  expect: {unadjusted_rate: 4.359, rate: -0.641}

- model: original_peaking
  rule: probabilities are scaled to sum to 1, and black is estimated or capped
  year: 2016-17
  given:
    band_shares: {band: [amber, yellow], share_of_hours: [0.4, 0.3]}
    level_peaking: {level: [EHV, HV], in_red: [0.303, 0.3], in_amber: [0.404, 0.4], in_green: [0.303, 0.3], in_black: [0, 0.9]}
  expect: {in_red: [0.3, 0.3], in_black: [0.4, 0.7]}

- model: original_routes
  rule: an HV substation uses no direct route, but its generation's reactive power was charged on that route alone
  year: 2013-14
  given: {user_types_of_year: {user_type: [HV Sub Generation Intermittent, HV Sub HH Metered]}}
  where: level in ('132kV/HV', 'EHV/HV')
  expect: {active_share: [0, 1, 0, 1], reactive_share: [1, 0, 0, 1]}

- model: user_types_of_year
  rule: the Unrestricted tariffs were flat until 2016/17, and unmetered supplies had no bands of their own until 2013/14
  year: 2012-13
  where: user_type in ('Domestic Unrestricted', 'LV UMS (Pseudo HH Metered)')
  expect: {basis: [flat, bands], scheme: [metered, metered]}

- model: tariff_successions
  rule: an LDNO tariff keeps its boundary
  where: "tariff = 'LDNO HV: Domestic Two Rate'"
  expect: {successor: "LDNO HV: Domestic Aggregated"}
