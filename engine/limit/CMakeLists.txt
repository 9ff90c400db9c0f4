plimsoll_library(limit
  SOURCES exposure.cc market.cc portfolio.cc standard_deals.cc tradable.cc
  PUBLIC plimsoll_commodity plimsoll_listed)
