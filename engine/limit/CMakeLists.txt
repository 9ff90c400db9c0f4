plimsoll_library(limit
  SOURCES portfolio.cc portfolio_revaluation.cc
  PUBLIC plimsoll_markets)
