plimsoll_library(input_book
  SOURCES book_tables.cc deal_text.cc
  PUBLIC plimsoll_input_tables plimsoll_ledger)
