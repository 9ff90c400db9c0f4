plimsoll_library(markets_common
  SOURCES deal.cc resolved_terms.cc
  PUBLIC plimsoll_scenario)
