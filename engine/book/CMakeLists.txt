plimsoll_library(book
  SOURCES book.cc book_state.cc book_view.cc loader.cc queries.cc
  PUBLIC plimsoll_state)
