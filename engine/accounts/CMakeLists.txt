plimsoll_library(accounts
  SOURCES account_handle.cc account_terms.cc collateral.cc limits.cc positions.cc
          settlement_code.cc trades.cc
  PUBLIC plimsoll_ledger)
