plimsoll_library(report
  SOURCES json_writer.cc output_file.cc quoting.cc text_table.cc
  PUBLIC plimsoll_core)
target_include_directories(plimsoll_report SYSTEM PRIVATE ${RAPIDJSON})
