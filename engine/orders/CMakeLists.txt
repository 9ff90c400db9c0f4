plimsoll_library(orders
  SOURCES fills.cc open_orders.cc order_changes.cc order_decider.cc orders.cc
  PUBLIC plimsoll_accounts)
