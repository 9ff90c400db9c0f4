add_subdirectory(tables)
add_subdirectory(market)
add_subdirectory(book)

plimsoll_library(input
  SOURCES book_files.cc market_file.cc
  PUBLIC plimsoll_input_book plimsoll_input_market)
