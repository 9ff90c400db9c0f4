#include <filesystem>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/models/backtest_report.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/clients/report/progress_bar.h"
#include "plimsoll/engine/backtest/backtest.h"
#include "plimsoll/engine/input/market_file.h"

namespace plimsoll {
namespace {

struct BacktestArguments : CommonArguments {
  std::filesystem::path market;
  BookFiles files;
  BacktestOptions options;
  std::filesystem::path report;
};

absl::StatusOr<Backtest> RunWithProgress(const BacktestArguments& arguments) {
  PLIMSOLL_ASSIGN(const MarketDefinition market, ReadMarket(arguments.market));
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  ProgressBar bar;
  BacktestOptions options = arguments.options;
  options.progress = [&](size_t done, size_t total) { bar.Show(done, total); };
  return RunBacktest(market, rows.trades, options);
}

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

}  // namespace

void AddBacktestCommand(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunBacktestCommand, "backtest", "Compare each day's margin with the loss that followed",
      {"backtest --market market.toml --trades portfolios.csv \\\n"
       "      --from 2025-06-02 --to 2025-06-06 --refit 20 --report backtest.html"});
  AddMarket(command, arguments.market)->required();
  AddFile(command, "--trades", "Trades to strike afresh each day", arguments.files.trades)
      ->required();
  AddDate(command, "--from", "The first day", arguments.options.from)->required();
  AddDate(command, "--to", "The last day", arguments.options.to)->required();
  AddCount(command, "--refit", "Fit the models every N days. Default: 1",
           arguments.options.refit_days);
  AddFile(command, "--report", "Write one self-contained HTML page", arguments.report);
  AddBookFormat(command, arguments.files);
}

}  // namespace plimsoll
