plimsoll_library(book
  SOURCES account.cc account_changes.cc account_following.cc account_orders.cc account_plan.cc
          account_queries.cc account_settlement.cc account_table.cc book.cc book_bounds.cc
          book_following.cc book_load.cc book_market.cc book_state.cc book_view.cc
          memory_guard.cc moves.cc  transition.cc
  PUBLIC plimsoll_clearing)
