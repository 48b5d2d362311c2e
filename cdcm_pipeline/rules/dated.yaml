# What changes by charging year. Each rule is a column of the table `year_rules`.
# A change in the law is a new entry at the end of its rule, never a test of the year in a query.
#
# sentences  what each value means, as the report says it. Each must read well after "From 2027/28,".
# events     for a rule that moves the tariffs, what the bridge calls the change to each value. Where several rules
#            change in one year, the first in this file is the main event.

banded_tariffs:
  description: Whether each non-domestic user type is split into No Residual and four bands (32 tariffs, not 16).
  sentences:
    false: Each user type has one tariff, with no residual bands.
    true: Metered non-domestic demand is split into four residual bands and a No Residual tariff (DCP 361).
  events:
    true: the move to residual bands
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 16, as amended by DCP 268
    - from: 2022-04-01
      value: true
      reference: Schedule 16 ¶92A, as amended by DCP 361

residual_method:
  description: Which revenue matching method takes the tariffs to the target.
  sentences:
    exit_adder: The residual is recovered by an adder on transmission exit costs, which falls mostly on peak units.
    unit_adder: The residual is recovered by the same adder on every demand unit rate (DCP 228).
    bands: The residual is recovered through fixed charges, by band, and not through unit rates (DCP 361).
  events:
    exit_adder: the move to a transmission exit adder
    unit_adder: the move to a unit rate adder
    bands: the move to residual bands
  values:
    - from: 2010-04-01
      value: exit_adder
      reference: original Schedule 16 ¶93-95
    - from: 2018-04-01
      value: unit_adder
      reference: Schedule 16, as amended by DCP 228
    - from: 2021-04-01
      value: unit_adder
      reference: Schedule 16 ¶92, before DCP 361
    - from: 2022-04-01
      value: bands
      reference: Schedule 16 ¶92-94A, as amended by DCP 361

smart_meter_costs:
  description: Whether smart meter communication costs enter the LDNO discounts.
  sentences:
    false: Smart meter communication costs play no part in the LDNO discounts.
    true: Smart meter communication costs count towards the LDNO discounts (DCP 395).
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 29, before DCP 395
    - from: 2024-04-01
      value: true
      reference: Schedule 29, as amended by DCP 395

expects_equal_capacity_rates:
  description: Whether the exceeded capacity rate is expected to equal the capacity rate. Only a warning rests on it.
  sentences:
    false: The exceeded capacity rate may be higher than the capacity rate.
    true: The exceeded capacity rate is expected to equal the capacity rate, as it does in published schedules.
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 16 ¶81
    - from: 2025-04-01
      value: true
      reference: Every published schedule from 2025/26

prints_or_ct:
  description: Whether printed schedules add " or CT" to the Aggregated demand tariffs' names.
  sentences:
    false: The schedule prints the Aggregated demand tariffs under their usual names.
    true: The schedule adds "or CT" to the names of the Aggregated demand tariffs.
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Published schedules to 2024/25
    - from: 2025-04-01
      value: true
      reference: Published schedules from 2025/26, probably because of DCP 414

prints_tnuos_mapping:
  description: Whether printed schedules map each tariff to its transmission (TNUoS) residual band.
  sentences:
    false: The schedule does not map tariffs to transmission bands.
    true: The schedule maps each tariff to its transmission (TNUoS) band.
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2025-04-01
      value: true
      reference: Published schedules from 2025/26

back_up_has_no_residual:
  description: Whether a back-up connection takes a No Residual tariff.
  sentences:
    false: A back-up connection has no exemption of its own from the residual.
    true: A back-up connection takes a No Residual tariff.
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 32
    - from: 2026-04-01
      value: true
      reference: Schedule 32, as published charging statements apply it from 2026/27

band_boundary_set:
  description: Which set of national residual band boundaries applies.
  sentences:
    "2022": Sites are placed in residual bands by the national boundaries first used in 2022/23.
    "2026": Sites are placed in residual bands by the revised national boundaries.
  values:
    - from: 2010-04-01
      value: "2022"
      reference: original Schedule 16
    - from: 2021-04-01
      value: "2022"
      reference: Schedule 32; published schedules from 2022/23 to 2025/26
    - from: 2026-04-01
      value: "2026"
      reference: Schedule 32; published schedules from 2026/27

scales_assets:
  description: Whether asset costs are scaled down when revenue matching cannot return a surplus.
  sentences:
    false: Asset costs are not scaled down to return a surplus.
    true: Asset costs are scaled down if a surplus cannot otherwise be returned (DCP 450).
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 16, before DCP 450
    - from: 2027-04-01
      value: true
      reference: Ofgem's notice approving DCP 450

prints_excess_adder:
  description: Whether Annex 7 has a column for the excess supplier of last resort adder even when it is zero.
  sentences:
    true: The schedule always has a column for the excess supplier of last resort adder.
    false: The schedule has a column for the excess supplier of last resort adder only if there is one.
  values:
    - from: 2010-04-01
      value: true
      reference: original Schedule 16
    - from: 2021-04-01
      value: true
      reference: Published schedules to 2024/25
    - from: 2025-04-01
      value: false
      reference: Published schedules from 2025/26

# A historic rule last changed by 2021/22. A review pack lists it only if the pack has an earlier year.

profile_classes:
  description: Whether the tariffs go by profile class, as Schedule 16 was first written.
  is_historic: true
  sentences:
    true: Tariffs go by profile class, and many have only one or two unit rates.
    false: Tariffs no longer go by profile class, and every tariff has three unit rates, by time band (DCP 268).
  events:
    false: the end of tariffs by profile class
  values:
    - from: 2010-04-01
      value: true
      reference: original Schedule 16
    - from: 2021-04-01
      value: false
      reference: Schedule 16, as amended by DCP 268

first_model:
  description: Whether the calculation has the details of the first spreadsheet model, such as discounting rounded rates.
  is_historic: true
  sentences:
    true: The calculation follows the first spreadsheet model, which applies LDNO discounts to rounded rates.
    false: >-
      Discounts for LDNOs apply to unrounded rates, and three other details of the first spreadsheet model no longer apply.
  events:
    false: the change of spreadsheet model
  values:
    - from: 2010-04-01
      value: true
      reference: original Schedule 16
    - from: 2020-04-01
      value: false
      reference: The rules of the open CDCM model  # f20/power-models

estimates_black:
  description: Whether a peaking probability for the black band is estimated if none is given.
  is_historic: true
  sentences:
    true: The peaking probability of the black time band is estimated if none is given.
    false: The peaking probability of the black time band is an input, and is no longer estimated.
  values:
    - from: 2010-04-01
      value: true
      reference: original Schedule 16
    - from: 2018-04-01
      value: false
      reference: The rules of the open CDCM model  # f20/power-models

has_exceeded_capacity:
  description: Whether exceeded capacity has a rate of its own. If not, it is billed at the capacity rate.
  is_historic: true
  sentences:
    false: Exceeded capacity is billed at the capacity rate.
    true: Exceeded capacity has a rate of its own (DCP 161).
  events:
    true: the new exceeded capacity rate
  values:
    - from: 2010-04-01
      value: false
      reference: original Schedule 16
    - from: 2018-04-01
      value: true
      reference: Schedule 16 ¶81, as amended by DCP 161
