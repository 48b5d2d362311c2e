description: >-
  The order in which the bridge replaces one year's inputs with the next's. Each step's effect depends on this order.
  `tables` are replaced whole, and `parameters` one by one; the target revenue is split by kind. A step
  whose inputs are all optional is left out where neither year gives them. `in_words` is what the report and the pack
  call it.
law: Schedule 20 ¶1.1; the steps are this project's own
columns: [step, in_words, tables, parameters]
rows:
  - [rules and days, rules and days in the year, [], [residual_method]]
  - [network model, the network model, [network_levels], [network_model_mw, direct_132kv_hv_share, power_factor]]
  - [rate of return and annuity period, the rate of return and annuity period, [], [rate_of_return, annuity_years]]
  - [customer contributions, customer contributions, [customer_contributions], []]
  - [service models, service models, [service_models, service_model_use], []]
  - - time band hours and peaking probabilities
    - time bands and peaking probabilities
    - [time_band_hours, peaking_probabilities]
    - []
  - [load characteristics, load characteristics, [load_characteristics, unit_rate_splits], []]
  - [volumes and related MPAN shares, forecast volumes, [volumes, related_mpan_shares], []]
  - [LDNO discounts, LDNO discounts, [ldno_discounts], []]
  - - operating costs and transmission exit
    - operating and transmission exit costs
    - []
    - [transmission_exit_gbp, direct_costs_gbp, indirect_costs_gbp, indirect_cost_share, network_rates_gbp]
  - [target revenue other than pass-through, the allowed revenue to be recovered, [other target_revenue], []]
  - [pass-through costs, supplier of last resort and bad debt costs, [pass-through target_revenue], []]
  - [asset scaling, asset scaling, [], [asset_scaling, asset_scaling_step]]
  - [one-off adjustments, one-off adjustments, [rate_adjustments], []]
