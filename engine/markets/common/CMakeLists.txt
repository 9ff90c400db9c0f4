plimsoll_library(markets_common
  SOURCES deal.cc net_position.cc product_form.cc resolved_terms.cc revaluation_faults.cc
  PUBLIC plimsoll_scenario absl::flat_hash_map)
