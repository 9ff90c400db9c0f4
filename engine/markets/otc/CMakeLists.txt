plimsoll_library(otc
  SOURCES cash_flows.cc discount_cache.cc factor_vectors.cc instrument.cc pricer.cc products.cc
          settlement.cc unknown_holidays.cc
  PUBLIC plimsoll_markets_common absl::flat_hash_map absl::inlined_vector)
