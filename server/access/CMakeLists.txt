plimsoll_library(access
  SOURCES book_view.cc caller.cc gate.cc listener.cc tokens.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::Crypto)
