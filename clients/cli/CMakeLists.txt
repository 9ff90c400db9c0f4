plimsoll_library(cli
  SOURCES book_commands.cc book_report.cc local_market.cc serve_command.cc
  PUBLIC plimsoll_client plimsoll_engine plimsoll_report plimsoll_rpc
  PRIVATE spdlog::spdlog)

add_executable(plimsoll main.cc)
target_link_libraries(plimsoll PRIVATE plimsoll_cli CLI11::CLI11)
