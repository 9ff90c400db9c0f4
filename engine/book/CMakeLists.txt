plimsoll_library(book
  SOURCES account.cc account_orders.cc account_table.cc book.cc book_load.cc ledger.cc
  PUBLIC plimsoll_limit absl::node_hash_map)
