plimsoll_library(frames
  SOURCES compact_order.cc frames.cc link.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::SSL)
