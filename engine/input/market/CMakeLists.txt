plimsoll_library(input_market
  SOURCES bond_keys.cc calendar_keys.cc commodity_keys.cc control_keys.cc convention_keys.cc
          curve_keys.cc factor_keys.cc fx_keys.cc instrument_table.cc listed_files.cc
          listed_keys.cc market_bundle.cc market_check.cc market_reader.cc market_tables.cc
          model_keys.cc proxy_keys.cc quote_keys.cc risk_tables.cc series_keys.cc shift_keys.cc
  PUBLIC plimsoll_input_tables plimsoll_ledger)
