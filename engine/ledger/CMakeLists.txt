plimsoll_library(ledger
  SOURCES account_tree.cc call_log.cc ledger.cc market_log.cc postings.cc reconciler.cc
          statements.cc
  PUBLIC plimsoll_limit absl::btree absl::flat_hash_set absl::node_hash_map)
