plimsoll_library(listed
  SOURCES final_terms.cc listed_deal.cc listed_items.cc listed_market.cc listed_revaluation.cc
          listed_stress.cc listings.cc next_prices.cc option_value.cc price_limits.cc
          scenario_grid.cc section_settlement.cc section_shares.cc section_sums.cc
          section_trials.cc
  PUBLIC plimsoll_markets_common)
