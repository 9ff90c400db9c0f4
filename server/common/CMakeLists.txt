plimsoll_library(common
  SOURCES address.cc durable_file.cc sha256.cc tls.cc utc_time.cc
  PUBLIC plimsoll_input plimsoll_inquiry
  PRIVATE absl::time OpenSSL::Crypto)
