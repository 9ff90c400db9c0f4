set(generated ${PROJECT_BINARY_DIR}/generated)
include(../web/Page.cmake)
plimsoll_embed(PageFiles ${generated}/page_files.cc ${page_files})
file(GLOB sample CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/sample/*.csv
                                   ${PROJECT_SOURCE_DIR}/config/sample/*.toml)
plimsoll_embed(SampleFiles ${generated}/sample_files.cc ${sample})

plimsoll_library(cli
  SOURCES backtest_chart.cc backtest_command.cc backtest_page.cc backtest_report.cc book_commands.cc
          book_report.cc bounds_commands.cc bounds_report.cc check_command.cc clearing_report.cc
          fit_command.cc fit_report.cc init_command.cc inputs.cc market_commands.cc model_report.cc
          nats_commands.cc operations_commands.cc reconcile_command.cc risk_commands.cc risk_report.cc
          scenarios_command.cc serve_command.cc server_link.cc status_command.cc token_commands.cc
          ${generated}/page_files.cc ${generated}/sample_files.cc
  PUBLIC plimsoll_app plimsoll_client plimsoll_engine plimsoll_report)

add_executable(plimsoll main.cc)
target_link_libraries(plimsoll PRIVATE plimsoll_allocator plimsoll_cli CLI11::CLI11)
