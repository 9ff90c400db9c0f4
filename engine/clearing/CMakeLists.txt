plimsoll_library(clearing
  SOURCES bond_payments.cc bound_moves.cc charges.cc code_transition.cc market_review.cc
          market_session.cc next_market.cc price_ticks.cc repricing.cc revaluation.cc transition.cc
  PUBLIC plimsoll_codes)
