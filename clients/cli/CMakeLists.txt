set(generated ${PROJECT_BINARY_DIR}/generated)
include(../web/Page.cmake)
plimsoll_embed(PageFiles ${generated}/page_files.cc ${page_files})
file(GLOB sample CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/sample/*.csv
                                   ${PROJECT_SOURCE_DIR}/config/sample/*.toml)
plimsoll_embed(SampleFiles ${generated}/sample_files.cc ${sample})

plimsoll_library(cli
  SOURCES accounts/account_report.cc book/book_report.cc bounds/bounds_report.cc
          clearing/clearing_report.cc inputs.cc models/backtest_chart.cc models/backtest_page.cc
          models/backtest_report.cc models/fit_report.cc models/model_report.cc risk/risk_report.cc
          serve_command.cc server_link.cc
          ${generated}/page_files.cc ${generated}/sample_files.cc
  PUBLIC plimsoll_app plimsoll_client plimsoll_engine plimsoll_report)

# These files include CLI11, whose header is slow to compile, so they all go in one batch.
add_executable(plimsoll
  main.cc command_table.cc options.cc
  accounts/correction_commands.cc accounts/default_commands.cc accounts/looking_commands.cc
  book/book_commands.cc book/flows_command.cc book/init_command.cc
  bounds/bounds_commands.cc
  clearing/feed_command.cc clearing/market_commands.cc clearing/reconcile_command.cc
  clearing/value_settings.cc
  cluster/nats_commands.cc cluster/shard_commands.cc
  models/backtest_command.cc models/bonds_command.cc models/check_command.cc
  models/curves_command.cc models/fit_command.cc models/scenarios_command.cc
  operations/serve_flags.cc operations/status_command.cc
  operations/storage_commands.cc operations/token_commands.cc
  risk/risk_commands.cc)
set_target_properties(plimsoll PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(plimsoll PRIVATE plimsoll_allocator plimsoll_cli CLI11::CLI11)
