plimsoll_library(access
  SOURCES caller.cc caller_view.cc gate.cc listener.cc tokens.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::Crypto)
