plimsoll_library(input
  SOURCES book_files.cc csv.cc date_reader.cc grid.cc market_file.cc market_tables.cc model_keys.cc
          number_reader.cc record_table.cc risk_tables.cc series_file.cc tenor_reader.cc text_file.cc
          toml_section.cc toml_tree.cc series_keys.cc shift_keys.cc
  PUBLIC plimsoll_book
  PRIVATE tomlplusplus::tomlplusplus ${LIBCSV})
