plimsoll_library(frames
  SOURCES frames.cc link.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::SSL)
