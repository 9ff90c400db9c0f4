add_subdirectory(common)
add_subdirectory(otc)
add_subdirectory(listed)
add_subdirectory(commodity)

plimsoll_library(markets
  SOURCES changed_values.cc market.cc price_moves.cc priced_deal.cc
  PUBLIC plimsoll_commodity plimsoll_listed plimsoll_otc)
