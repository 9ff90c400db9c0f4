plimsoll_library(clearing
  SOURCES exchange_revaluation.cc next_market.cc otc_revaluation.cc revaluation.cc
  PUBLIC plimsoll_ledger)
