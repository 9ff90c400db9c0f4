plimsoll_library(test_support
  SOURCES files.cc instruction_sets.cc main.cc markets.cc mirrored_book.cc paper_exchange.cc
          plain_house.cc random_book.cc random_deals.cc sample_book.cc simulated_files.cc
          varied_markets.cc workload.cc
  PUBLIC plimsoll_bench_support plimsoll_engine Catch2::Catch2 rapidcheck
  PRIVATE hwy::hwy)
target_compile_options(plimsoll_test_support PRIVATE -O0)
target_compile_definitions(plimsoll_test_support PRIVATE PLIMSOLL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
