plimsoll_library(clearing
  SOURCES charges.cc market_review.cc next_market.cc revaluation.cc
  PUBLIC plimsoll_ledger)
