plimsoll_library(server_support
  SOURCES server_process.cc unreliable_disk.cc
  PUBLIC plimsoll_client plimsoll_fuzz_server plimsoll_rpc plimsoll_test_support
  PRIVATE ${ROCKSDB})
target_compile_options(plimsoll_server_support PRIVATE -O0)
target_compile_definitions(plimsoll_server_support PRIVATE PLIMSOLL_BINARY="$<TARGET_FILE:plimsoll>")
