plimsoll_library(scenario
  SOURCES fhs.cc historical.cc scenarios.cc volatility_filter.cc volatility_model.cc
  PUBLIC plimsoll_market plimsoll_vector)
