plimsoll_library(codes
  SOURCES account_plan.cc code_table.cc lookup.cc memory_guard.cc
  PUBLIC plimsoll_orders)
