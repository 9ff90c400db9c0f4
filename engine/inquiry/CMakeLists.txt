plimsoll_library(inquiry
  SOURCES code_holdings.cc explain.cc largest_size.cc set_tails.cc shares.cc stress.cc
          stressed_market.cc trade_flows.cc what_if.cc
  PUBLIC plimsoll_book)
