plimsoll_library(frames
  SOURCES byte_stream.cc compact_order.cc frames.cc link.cc shared_memory.cc tls_stream.cc
  PUBLIC plimsoll_common
  PRIVATE OpenSSL::SSL)
