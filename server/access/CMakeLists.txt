plimsoll_library(access
  SOURCES authenticator.cc caller.cc caller_view.cc listener.cc tokens.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::Crypto)
