plimsoll_library(codes
  SOURCES account_plan.cc code_slot.cc code_table.cc joint_change.cc lookup.cc memory_guard.cc
  PUBLIC plimsoll_orders)
