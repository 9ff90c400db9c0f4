plimsoll_library(orders
  SOURCES fills.cc order_changes.cc order_decider.cc orders.cc
  PUBLIC plimsoll_accounts)
