plimsoll_library(clearing
  SOURCES charges.cc exchange_revaluation.cc final_terms.cc market_review.cc next_market.cc
          otc_revaluation.cc revaluation.cc revaluation_faults.cc
  PUBLIC plimsoll_ledger)
