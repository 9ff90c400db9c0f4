set(generated ${PROJECT_BINARY_DIR}/generated)
include(../web/Page.cmake)
plimsoll_embed(PageFiles ${generated}/page_files.cc ${page_files})
file(GLOB sample CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/sample/*.csv
                                   ${PROJECT_SOURCE_DIR}/config/sample/*.toml)
plimsoll_embed(SampleFiles ${generated}/sample_files.cc ${sample})

plimsoll_library(cli
  SOURCES models/backtest_chart.cc models/backtest_command.cc models/backtest_page.cc models/backtest_report.cc book/book_commands.cc
          book/book_report.cc bounds/bounds_commands.cc bounds/bounds_report.cc models/check_command.cc clearing/clearing_report.cc
          models/fit_command.cc models/fit_report.cc book/init_command.cc inputs.cc clearing/market_commands.cc models/model_report.cc
          cluster/nats_commands.cc operations/operations_commands.cc clearing/reconcile_command.cc risk/risk_commands.cc risk/risk_report.cc
          models/scenarios_command.cc serve_command.cc server_link.cc operations/status_command.cc operations/token_commands.cc
          ${generated}/page_files.cc ${generated}/sample_files.cc
  PUBLIC plimsoll_app plimsoll_client plimsoll_engine plimsoll_report)

add_executable(plimsoll main.cc)
target_link_libraries(plimsoll PRIVATE plimsoll_allocator plimsoll_cli CLI11::CLI11)
