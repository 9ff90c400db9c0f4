plimsoll_library(limit
  SOURCES exposure.cc market.cc portfolio.cc scenario_measures.cc scenario_sums.cc
          shortlist.cc standard_deals.cc tradable.cc
  PUBLIC plimsoll_commodity plimsoll_listed)
