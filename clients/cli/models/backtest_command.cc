#include "plimsoll/clients/cli/models/backtest_command.h"

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/models/backtest_report.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/clients/report/progress_bar.h"
#include "plimsoll/engine/input/market_file.h"

namespace plimsoll {
namespace {

absl::StatusOr<Backtest> RunWithProgress(const BacktestArguments& arguments) {
  PLIMSOLL_ASSIGN(const MarketDefinition market, ReadMarket(arguments.market));
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  ProgressBar bar;
  BacktestOptions options = arguments.options;
  options.progress = [&](size_t done, size_t total) { bar.Show(done, total); };
  return RunBacktest(market, rows.trades, options);
}

}  // namespace

absl::Status RunBacktestCommand(const BacktestArguments& arguments) {
  if (!arguments.report.empty()) PLIMSOLL_TRY(CheckWritable(arguments.report));
  PLIMSOLL_ASSIGN(const Backtest backtest, RunWithProgress(arguments));
  Warn(backtest.warnings);
  if (!arguments.report.empty()) {
    PLIMSOLL_TRY(
        WriteFile(arguments.report, [&](std::ostream& out) { out << BacktestPage(backtest); }));
  }
  Print(arguments.json ? BacktestJson(backtest) : BacktestText(backtest));
  return absl::OkStatus();
}

}  // namespace plimsoll
