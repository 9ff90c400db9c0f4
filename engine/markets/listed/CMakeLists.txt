plimsoll_library(listed
  SOURCES listed_exposure.cc listed_items.cc listed_settlement.cc listed_shares.cc listed_trials.cc
          net_position.cc option_value.cc price_limits.cc scenario_grid.cc
  PUBLIC plimsoll_otc)
