- model: printed_tariffs
  rule: only a tariff with a rate for each time band has a scheme of bands
  year: 2016-17
  given:
    tariffs: {position: [1, 2, 3], tariff: [Domestic Two Rate, LV HH Metered, LV UMS (Pseudo HH Metered)]}
  expect: {time_band_scheme: [null, metered, unmetered]}

- model: band_charges
  rule: an EHV band's charge is that of a site that is not on an LDNO's network
  given:
    charging_years: {days: 365}
    edcm_sites: {site: [A, B, C], on_ldno: ["no", "no", "yes"]}
    ehv_residual_charges: {site: [A, B, C], band: Band 1, adder_p_per_day: [1000, 1000, 500]}
  where: family = 'EHV' and band = 'Band 1'
  expect: {gbp_per_mpan: [3650]}

- model: tnuos_bands
  rule: LV Sub shares LV's bands, and a tariff with no residual has none
  year: 2025-26
  given:
    printed_tariffs:
      position: [1, 2, 3, 4]
      boundary: All the way
      user_type: [Non-Domestic Aggregated, LV Sub Site Specific, HV Site Specific, LV Generation Aggregated]
      band: [Band 2, Band 3, No Residual, Unbanded]
  where: position < 1000
  expect: {tnuos_band: [LV_NoMIC_2, LV3, n/a (Non-Final Demand Site), n/a (Non-Final Demand Site)]}

- model: series_owners
  rule: an EHV site's readings are known, though they are no user type's
  given:
    site_spells: {mpans: [[a]], is_marked_ehv: true, from_date: 2020-01-01}
  where: kind = 'mpan'
  expect: {series: a, user_type: EHV}

- model: printed_ehv_tariffs
  rule: MSIDs stand in for the MPANs of each side that has a tariff
  given:
    edcm_sites: {site: [A, B], import_mpans: ["9900001001010", null], msids: [null, "7001"]}
    edcm_tariffs: {site: [A, B], import_fixed: 1}
  expect: {import_mpans: ["9900001001010", "MSID: 7001"], export_mpans: [null, null]}
