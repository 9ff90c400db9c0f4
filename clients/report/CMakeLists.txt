plimsoll_library(report
  SOURCES output_file.cc quoting.cc text_table.cc
  PUBLIC plimsoll_json)
