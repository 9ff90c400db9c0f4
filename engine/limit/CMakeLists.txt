plimsoll_library(limit
  SOURCES exposure.cc market.cc standard_deals.cc
  PUBLIC plimsoll_pricing)
