plimsoll_library(market_data
  SOURCES bond_data.cc bootstrap.cc calendar.cc commodity_data.cc deal_calendar.cc fixings.cc
          history.cc listed_data.cc live_setting.cc live_values.cc market_data.cc quantlib_dates.cc
          quoted_instrument.cc schedule.cc series.cc zero_curve.cc
  PUBLIC plimsoll_core
  PRIVATE ${QUANTLIB})
