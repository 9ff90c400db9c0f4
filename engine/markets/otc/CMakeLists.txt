plimsoll_library(otc
  SOURCES bond_changes.cc bonds.cc bound_search.cc cash_flows.cc conventions.cc coupons.cc
          discount_cache.cc estimator.cc exercise_rates.cc factor_moves.cc factor_vectors.cc
          flow_table.cc formula_runner.cc formula_writer.cc instrument.cc normal_terms.cc
          order_formula.cc otc_attribution.cc otc_deal.cc otc_exposure.cc otc_market.cc
          otc_products.cc otc_revaluation.cc otc_stress.cc pricer.cc scenario_measures.cc
          scenario_sums.cc settlement.cc shortlist.cc standard_deals.cc unknown_holidays.cc
          unposted_orders.cc workspace.cc
  PUBLIC plimsoll_markets_common absl::inlined_vector)
set_target_properties(plimsoll_otc PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
