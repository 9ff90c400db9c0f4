plimsoll_library(json
  SOURCES book_json.cc json_questions.cc json_reader.cc json_writer.cc market_json.cc risk_json.cc
  PUBLIC plimsoll_common)
target_include_directories(plimsoll_json SYSTEM PRIVATE ${RAPIDJSON})
