plimsoll_library(accounts
  SOURCES account_handle.cc account_terms.cc calls.cc collateral.cc corrections.cc handover.cc
          interventions.cc limits.cc positions.cc reposting.cc settlement_code.cc trades.cc
  PUBLIC plimsoll_ledger)
