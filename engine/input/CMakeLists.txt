plimsoll_library(input
  SOURCES book_files.cc calendar_keys.cc central_bank_xml.cc column_matcher.cc commodity_keys.cc
          csv.cc date_reader.cc deal_text.cc grid.cc grid_table.cc listed_files.cc market_file.cc
          market_tables.cc model_keys.cc number_reader.cc quote_keys.cc record_table.cc
          risk_tables.cc series_file.cc series_header.cc series_keys.cc series_values.cc
          shift_keys.cc table_file.cc tenor_reader.cc text_file.cc toml_section.cc toml_tree.cc
          xlsx.cc zip_archive.cc
  PUBLIC plimsoll_book
  PRIVATE tomlplusplus::tomlplusplus ${LIBCSV} PkgConfig::LIBZIP pugixml::pugixml)
