plimsoll_library(input
  SOURCES book_files.cc market_file.cc book/book_tables.cc
          book/deal_text.cc market/calendar_keys.cc market/commodity_keys.cc
          market/listed_files.cc market/market_bundle.cc market/market_check.cc
          market/market_reader.cc market/market_tables.cc market/model_keys.cc
          market/quote_keys.cc market/risk_tables.cc market/series_keys.cc market/shift_keys.cc
          tables/central_bank_xml.cc tables/column_matcher.cc tables/csv.cc tables/date_reader.cc
          tables/grid.cc market/listed_keys.cc tables/number_reader.cc tables/record_table.cc
          tables/series_file.cc tables/series_header.cc tables/series_values.cc tables/table_file.cc
          tables/tenor_reader.cc tables/text_file.cc tables/toml_section.cc tables/toml_tree.cc
          tables/xlsx.cc tables/zip_archive.cc
  PUBLIC plimsoll_book
  PRIVATE tomlplusplus::tomlplusplus ${LIBCSV} PkgConfig::LIBZIP pugixml::pugixml)
