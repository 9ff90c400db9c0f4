plimsoll_library(commodity
  SOURCES commodity_exposure.cc commodity_item.cc commodity_ranges.cc delivery.cc
  PUBLIC plimsoll_otc)
