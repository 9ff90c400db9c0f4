plimsoll_library(market
  SOURCES calendar.cc history.cc market_data.cc quantlib_dates.cc series.cc
  PUBLIC plimsoll_core
  PRIVATE ${QUANTLIB})
