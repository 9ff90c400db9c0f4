plimsoll_library(cli
  SOURCES backtest_chart.cc backtest_command.cc backtest_page.cc backtest_report.cc book_commands.cc
          book_report.cc bounds_commands.cc bounds_report.cc
          check_command.cc clearing_report.cc fit_command.cc fit_report.cc inputs.cc
          market_commands.cc model_report.cc operations_commands.cc scenarios_command.cc
          serve_command.cc served_book.cc server_link.cc token_commands.cc
  PUBLIC plimsoll_client plimsoll_engine plimsoll_report plimsoll_rpc
  PRIVATE spdlog::spdlog)

add_executable(plimsoll main.cc)
target_link_libraries(plimsoll PRIVATE plimsoll_allocator plimsoll_cli CLI11::CLI11)
