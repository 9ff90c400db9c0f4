plimsoll_library(codes
  SOURCES account_plan.cc book_calls.cc book_orders.cc code_slot.cc code_table.cc joint_change.cc
          lookup.cc memory_guard.cc transfers.cc
  PUBLIC plimsoll_orders)
