// The command line. CLI11 is slow to compile, so only this file is compiled with it.

#include <CLI/CLI.hpp>

#include "plimsoll/clients/cli/book/book_commands.h"
#include "plimsoll/clients/cli/book/init_command.h"
#include "plimsoll/clients/cli/bounds/bounds_commands.h"
#include "plimsoll/clients/cli/clearing/market_commands.h"
#include "plimsoll/clients/cli/clearing/reconcile_command.h"
#include "plimsoll/clients/cli/models/backtest_command.h"
#include "plimsoll/clients/cli/models/check_command.h"
#include "plimsoll/clients/cli/models/fit_command.h"
#include "plimsoll/clients/cli/models/scenarios_command.h"
#include "plimsoll/clients/cli/operations/operations_flags.h"
#include "plimsoll/clients/cli/risk/risk_flags.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

constexpr const char* kShiftForm = "NAME:price|swap:up|down:DAYS";

class CommandLine {
 public:
  CommandLine() {
    AddInit();
    AddLimit();
    AddSubmit();
    risk_.AddTo(table_);
    AddUpdate();
    AddClear();
    AddReconcile();
    AddBaseMargins();
    AddCorridors();
    AddWiden();
    AddShift();
    AddCheck();
    AddFit();
    AddScenarios();
    AddBacktest();
    operations_.AddTo(table_);
  }

  int Run(int argc, char** argv) { return table_.Run(argc, argv); }

 private:
  void AddInit() {
    CLI::App* command =
        table_.Add("init", "Write a sample market and book to start from", init_, RunInit);
    AddFile(command, "folder", "It is made if need be, and no file in it is replaced", init_.folder)
        ->type_name("DIR")
        ->required();
  }

  void AddLimit() {
    AddServerOrBook(
        table_.Add("limit", "Print the limits of a book in files, or of a server", book_, RunLimit),
        book_);
  }

  void AddSubmit() {
    CLI::App* command =
        table_.Add("submit", "Send a book to a server, and print its limits", book_, RunSubmit);
    AddServer(command, book_.server)->required();
    AddBook(command, book_.files);
  }

  void AddMarketChange(CLI::App* command, const std::string& default_id) {
    AddServer(command, market_.server)->required();
    AddFile(command, "--market", "Sent with the files that it names. Default: the server's own",
            market_.market);
    command
        ->add_option("--set", market_.values,
                     "Today's value, as in fx.USD=74.5 or curve.RUB.1Y=8.6; or a fixing, as in "
                     "index.RUB3M=8.1 or index.RUB3M@2025-06-27=8.1")
        ->type_name("FACTOR=VALUE");
    command->add_flag("--dry-run", market_.dry_run, "Show what would happen, and change nothing");
    command->add_flag("--force", market_.force, "Pass the market's [controls]");
    command->add_flag("--reset-values", market_.reset_values,
                      "Drop all that was set before, and take every value from the files");
    AddId(command, default_id, market_.id);
  }

  void AddUpdate() {
    AddMarketChange(
        table_.Add("update", "Give a server new values or risk parameters", market_, RunUpdate),
        "a new one");
  }

  void AddClear() {
    CLI::App* command = table_.Add(
        "clear", "Move a server to the next day, and settle what fell due", market_, RunClear);
    AddMarketChange(command, "the date");
    AddDate(command, "--as-of", "In place of the market's own date", market_.as_of);
    AddFile(command, "--statements", "Write every line of every statement as CSV",
            market_.statements);
  }

  void AddReconcile() {
    CLI::App* command = table_.Add(
        "reconcile", "Show the house's accounts, and the trades that lack their other side",
        reconcile_, RunReconcile);
    AddServer(command, reconcile_.server)->required();
    AddCount(command, "--top", "How many unmatched terms to print. Default: 50; JSON has all",
             reconcile_.top);
  }

  void AddBaseMargins() {
    CLI::App* command =
        table_.Add("base-margins", "Print what one contract of each future and option needs",
                   bounds_, RunBaseMargins);
    AddServer(command, bounds_.server)->excludes(AddMarket(command, bounds_.market));
  }

  void AddCorridors() {
    CLI::App* command = table_.Add("corridors", "Print the commodities' ranges and corridors",
                                   bounds_, RunCorridors);
    CLI::Option* server =
        AddServer(command, bounds_.server)->excludes(AddMarket(command, bounds_.market));
    command->add_option("--days", bounds_.days, "A term to show beside the key ones")
        ->type_name("N");
    command->add_option("--shift", bounds_.shifts, "Show them after this shift")
        ->type_name(kShiftForm)
        ->excludes(server);
  }

  void AddWiden() {
    CLI::App* command =
        table_.Add("widen", "Widen a future's price limit on a server", bounds_, RunWiden);
    AddServer(command, bounds_.server)->required();
    command->add_option("future", bounds_.future, "As the market names it")->required();
    AddNamed(command, "side", "The limit that moves", bounds_.side)->required();
    AddDecimal(command, "--to", "The new limit. Default: half the opening limit further out",
               bounds_.number);
    AddId(command, "a new one", bounds_.id);
  }

  void AddShift() {
    CLI::App* command = table_.Add(
        "shift", "List a server's proposed shifts of corridors, or decide one", bounds_, RunShift);
    AddServer(command, bounds_.server)->required();
    CLI::App* action = command->add_option_group("Action")->require_option(0, 1);
    CLI::Option* apply =
        action->add_option("--apply", bounds_.apply, "Whether or not it was proposed")
            ->type_name(kShiftForm);
    action->add_option("--dismiss", bounds_.dismiss, "Drop a proposal")->type_name(kShiftForm);
    action->add_option("--automatic", bounds_.automatic, "Apply this commodity's shifts at once")
        ->type_name("NAME");
    action->add_option("--manual", bounds_.manual, "Have its shifts proposed again")
        ->type_name("NAME");
    AddDecimal(command, "--size", "In opening widths. Default: the commodity's own", bounds_.number)
        ->needs(apply);
    AddId(command, "a new one", bounds_.id)->needs(apply);
  }

  void AddCheck() {
    CLI::App* command = table_.Add(
        "check", "Say how a market's files were read, and list every fault", check_, RunCheck);
    AddMarket(command, check_.market)->required();
  }

  void AddFit() {
    CLI::App* command = table_.Add("fit", "Fit a volatility model to one series", fit_, RunFit);
    AddFile(command, "file", "A table with the series", fit_.file)->required();
    command->add_option("--column", fit_.column,
                        "Its header, or its position as in #3, if there are several");
    AddRepeated(command, "--where", "Use only the rows that have this value under this header",
                [this](const std::string& text) {
                  const size_t equals = text.find('=');
                  if (equals == std::string::npos)
                    return BadInput("{} is not HEADER=VALUE", Quote(text));
                  fit_.where.emplace_back(text.substr(0, equals), text.substr(equals + 1));
                  return absl::OkStatus();
                })
        ->type_name("HEADER=VALUE");
    command->add_option("--missing", fit_.missing, "A word or a number that stands for no value")
        ->allow_extra_args(false);
    AddParsed(command, "--changes", "Default: relative. With none, the values are the changes",
              [this](const std::string& text) {
                fit_.changes.reset();
                if (FoldCase(text) == "none") return absl::OkStatus();
                PLIMSOLL_ASSIGN(fit_.changes, ParseName<Change>(text));
                return absl::OkStatus();
              })
        ->type_name("none|relative|absolute");
    AddNamed(command, "--model", "Default: garch", fit_.model);
    AddOrders(command, "--arma", "Lags of ar and ma. Default: 0,0", 0, fit_.arma);
    AddOrders(command, "--order", "Lags of alpha and beta. Default: 1,1", 1, fit_.order);
    AddNamed(command, "--distribution", "Default: normal", fit_.distribution);
    command->add_flag("--constant", fit_.constant, "Give the mean a constant");
    AddNumber(command, "--lambda", "Fix ewma's decay, which is otherwise fitted", 0.01, 1,
              fit_.lambda);
    command->add_flag("--choose", fit_.choose,
                      "Choose by BIC the model, orders and distribution that are not given");
    command->add_option("--toml", fit_.toml, "Print a table that pins this factor's parameters")
        ->type_name("FACTOR")
        ->excludes("--json");
    AddDate(command, "--from", "The first date to use", fit_.from);
    AddDate(command, "--to", "The last date to use", fit_.to);
    AddCount(command, "--window", "Use only this many last changes", fit_.window);
    AddNumber(command, "--scale", "Multiply the values: 0.01 for rates in percent", 1e-12, 1e12,
              fit_.scale);
    AddNumber(command, "--max-jump", "The largest believable ratio between two days. Default: 5", 1,
              1e15, fit_.max_jump);
    AddTableFormat(command, fit_.format);
  }

  void AddScenarios() {
    CLI::App* command = table_.Add("scenarios", "Show each factor's model, forecast and quantiles",
                                   scenarios_, RunScenarios);
    AddMarket(command, scenarios_.market)->required();
    AddFile(command, "--export", "Write every scenario's changes as CSV", scenarios_.export_file);
    command->add_flag("--toml", scenarios_.toml, "Print tables that pin every factor's parameters")
        ->excludes("--json");
  }

  void AddBacktest() {
    CLI::App* command =
        table_.Add("backtest", "Compare each day's margin with the loss that followed", backtest_,
                   RunBacktestCommand);
    AddMarket(command, backtest_.market)->required();
    AddFile(command, "--trades", "Trades to strike afresh each day", backtest_.files.trades)
        ->required();
    AddDate(command, "--from", "The first day", backtest_.options.from)->required();
    AddDate(command, "--to", "The last day", backtest_.options.to)->required();
    AddCount(command, "--refit", "Fit the models every N days. Default: 1",
             backtest_.options.refit_days);
    AddFile(command, "--report", "Write one self-contained HTML page", backtest_.report);
    AddBookFormat(command, backtest_.files);
  }

  CommandTable table_;
  OperationsFlags operations_;
  RiskFlags risk_;
  InitArguments init_;
  BookArguments book_;
  MarketArguments market_;
  ReconcileArguments reconcile_;
  BoundsArguments bounds_;
  CheckArguments check_;
  FitArguments fit_;
  ScenariosArguments scenarios_;
  BacktestArguments backtest_;
};

}  // namespace
}  // namespace plimsoll

int main(int argc, char** argv) {
  return plimsoll::GuardedMain("plimsoll", [&] { return plimsoll::CommandLine().Run(argc, argv); });
}
