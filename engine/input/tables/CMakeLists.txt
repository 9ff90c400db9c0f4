plimsoll_library(input_tables
  SOURCES central_bank_xml.cc column_matcher.cc csv.cc date_reader.cc grid.cc number_reader.cc
          record_table.cc series_file.cc series_file_cache.cc series_header.cc series_values.cc
          table_file.cc tenor_reader.cc text_file.cc toml_section.cc toml_tree.cc xlsx.cc
          zip_archive.cc
  PUBLIC plimsoll_market_data
  PRIVATE tomlplusplus::tomlplusplus ${LIBCSV} PkgConfig::LIBZIP pugixml::pugixml)
