# What the benchmark shares with the tests.
plimsoll_library(bench_support SOURCES reference_market.cc temp_folder.cc PUBLIC plimsoll_engine)
