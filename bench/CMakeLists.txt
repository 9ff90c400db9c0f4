add_subdirectory(local)
add_subdirectory(peer)

plimsoll_library(bench
  SOURCES check_bench.cc check_cases_bench.cc client_process.cc cluster_bench.cc controls_bench.cc
          desk_load.cc desk_order_bench.cc exchange_bench.cc exchange_load.cc
          fit_bench.cc flow_bench.cc gateway_bench.cc growth_bench.cc journal_bench.cc load_chart.cc
          monitor_bench.cc offered_load.cc plain_check.cc price_bench.cc read_floor.cc
          rebuild_bench.cc reference_load.cc results.cc rouble_market_bench.cc rpc_bench.cc
          session_bench.cc size_bench.cc stream_read.cc tcp_echo.cc volume_bench.cc
  PUBLIC plimsoll_app plimsoll_bench_support plimsoll_client plimsoll_report
  PRIVATE plimsoll_cluster plimsoll_local plimsoll_peer Eigen3::Eigen hwy::hwy)

add_executable(plimsoll-bench main.cc)
target_link_libraries(plimsoll-bench PRIVATE plimsoll_allocator plimsoll_bench CLI11::CLI11)
target_compile_definitions(plimsoll-bench PRIVATE PLIMSOLL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(stream_read.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
