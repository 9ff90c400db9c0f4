plimsoll_library(pricing
  SOURCES cash_flows.cc deal.cc discount_cache.cc factor_vectors.cc instrument.cc pricer.cc
          products.cc settlement.cc strike.cc
          unknown_holidays.cc
  PUBLIC plimsoll_scenario absl::flat_hash_map absl::inlined_vector)
