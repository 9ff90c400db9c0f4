plimsoll_library(commodity
  SOURCES commodity_deal.cc commodity_exposure.cc commodity_item.cc commodity_market.cc
          commodity_ranges.cc commodity_revaluation.cc commodity_stress.cc shift_log.cc
          shift_rules.cc
  PUBLIC plimsoll_markets_common)
