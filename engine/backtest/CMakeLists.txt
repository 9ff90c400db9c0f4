plimsoll_library(backtest
  SOURCES backtest.cc coverage.cc
  PUBLIC plimsoll_book)
