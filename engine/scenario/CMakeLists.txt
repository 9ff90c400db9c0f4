plimsoll_library(scenario
  SOURCES fhs.cc historical.cc scenarios.cc shift_text.cc sketch.cc
  PUBLIC plimsoll_market_data plimsoll_model plimsoll_vector)
