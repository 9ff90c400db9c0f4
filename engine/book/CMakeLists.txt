plimsoll_library(book
  SOURCES account.cc account_orders.cc account_settlement.cc account_table.cc book.cc book_load.cc
          book_market.cc ledger.cc next_market.cc revaluation.cc
  PUBLIC plimsoll_limit absl::flat_hash_set absl::node_hash_map)
