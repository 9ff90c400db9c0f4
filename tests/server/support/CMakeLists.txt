plimsoll_library(server_support
  SOURCES cable.cc nats_with_stream.cc simulated_trading.cc test_cluster.cc unreliable_disk.cc
  PUBLIC plimsoll_client plimsoll_cluster plimsoll_fuzz_server plimsoll_local plimsoll_app
         plimsoll_test_support
  PRIVATE ${ROCKSDB})
target_compile_options(plimsoll_server_support PRIVATE -O0)
