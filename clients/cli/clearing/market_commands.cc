#include <fmt/ranges.h>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/clearing/clearing_report.h"
#include "plimsoll/clients/cli/clearing/value_settings.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/engine/input/market/listed_files.h"

namespace plimsoll {
namespace {

// `update` and `clear` share these. Only `clear` sets `as_of` and `statements`.
struct MarketArguments : CommonArguments {
  ServerLink server;
  std::filesystem::path market;
  std::vector<std::string> values;  // Each is FACTOR=VALUE.
  std::string id;
  std::optional<Date> as_of;
  std::filesystem::path statements;
  bool dry_run = false;
  bool force = false;
  bool reset_values = false;
};

void AddMarketChange(CLI::App* command, const std::string& default_id, MarketArguments& arguments) {
  AddServer(command, arguments.server);
  AddFile(command, "--market", "Sent with the files that it names. Default: the server's own",
          arguments.market);
  command
      ->add_option("--set", arguments.values,
                   "Today's value, as in fx.USD=74.5 or curve.RUB.1Y=8.6; or a fixing, as in "
                   "index.RUB3M=8.1 or index.RUB3M@2025-06-27=8.1")
      ->type_name("FACTOR=VALUE");
  command->add_flag("--dry-run", arguments.dry_run, "Show what would happen, and change nothing");
  command->add_flag("--force", arguments.force, "Pass the market's [controls]");
  command->add_flag("--reset-values", arguments.reset_values,
                    "Drop all that was set before, and take every value from the files");
  AddId(command, default_id, arguments.id);
}

absl::StatusOr<MarketChange> ChangeOf(const MarketArguments& arguments) {
  if (arguments.market.empty() && arguments.values.empty() && !arguments.as_of &&
      !arguments.reset_values) {
    return BadInput(
        "nothing would change: give --market, --set or --reset-values, or for a clearing --as-of");
  }
  MarketChange change{RequestId(arguments.id), arguments.as_of, {},
                      arguments.dry_run,       arguments.force, arguments.reset_values};
  for (const std::string& setting : arguments.values)
    PLIMSOLL_TRY(At("--set", AddSetting(setting, change.values)));
  return change;
}

void WarnOf(const MarketResult& market) {
  Warn(market.warnings);
  for (const std::string& refusal : market.forced) Warn(std::vector{"forced: " + refusal});
}

// A dry run ends as the change itself would, so that a script can go by its status.
absl::Status OutcomeOf(const MarketResult& market) {
  if (!market.plan || market.plan->faults.empty()) return absl::OkStatus();
  return BadInput("{}", fmt::join(market.plan->faults, "\n"));
}

absl::Status RunUpdate(const MarketArguments& arguments) {
  PLIMSOLL_ASSIGN(MarketChange change, ChangeOf(arguments));
  change.id = GivenOrNewId(arguments.id, "update");
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const MarketResult result, client.UpdateMarket(change, arguments.market));
  WarnOf(result);
  Print(arguments.json ? MarketJson(result) : MarketText(result));
  return OutcomeOf(result);
}

void AddUpdate(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunUpdate, "update", "Give a server new values or risk parameters",
                {"update --set fx.USD=64.5", "update --market market.toml --dry-run"});
  AddMarketChange(command, "a new one", arguments);
}

absl::Status RunClear(const MarketArguments& arguments) {
  PLIMSOLL_ASSIGN(const MarketChange change, ChangeOf(arguments));
  if (!arguments.statements.empty()) PLIMSOLL_TRY(CheckWritable(arguments.statements));
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const ClearingResult result, client.RunClearing(change, arguments.market));
  WarnOf(result.market);
  Print(arguments.json ? ClearingJson(result) : ClearingText(result));
  PLIMSOLL_TRY(OutcomeOf(result.market));
  if (arguments.dry_run && !arguments.statements.empty()) {
    Warn(std::vector<std::string>{"a dry run writes no statements, since none has been posted"});
    return absl::OkStatus();
  }
  // The retry of an old clearing has no statements, and must not wipe the file that holds them.
  if (arguments.statements.empty() || (result.market.repeated && result.statements.empty()))
    return absl::OkStatus();
  return WriteFile(arguments.statements,
                   [&](std::ostream& out) { WriteStatementsCsv(result.statements, out); });
}

void AddClear(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunClear, "clear", "Move a server to the next day, and settle what fell due",
      {"clear --as-of 2025-07-01 --set listed.USD-SEP=66400 --statements statements.csv"});
  AddMarketChange(command, "the date", arguments);
  AddDate(command, "--as-of", "In place of the market's own date", arguments.as_of);
  AddFile(command, "--statements", "Write every line of every statement as CSV",
          arguments.statements);
}

struct ListingArguments : CommonArguments {
  ServerLink server;
  ListingFiles files;
  std::string id;
  bool dry_run = false;
};

absl::Status RunAddInstruments(const ListingArguments& arguments) {
  if (arguments.files.futures.empty() && arguments.files.options.empty())
    return BadInput("nothing would change: give --futures or --options");
  MarketChange change{.id = GivenOrNewId(arguments.id, "listing"), .dry_run = arguments.dry_run};
  std::vector<std::string> notes;
  const absl::Status read = ReadListings(arguments.files, change, notes);
  Warn(notes);
  PLIMSOLL_TRY(read);
  if (change.futures.empty() && change.options.empty())
    return BadInput("nothing would change: the tables have no rows");
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const MarketResult result, client.UpdateMarket(change));
  WarnOf(result);
  const std::string listed =
      fmt::format("Futures: {}. Options: {}.\n", change.futures.size(), change.options.size());
  Print(arguments.json ? MarketJson(result) : listed + MarketText(result));
  return OutcomeOf(result);
}

void AddAddInstruments(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunAddInstruments, "add-instruments", "List new futures and options on the running market",
      {"add-instruments --futures new-futures.csv --options new-options.csv"});
  AddServer(command, arguments.server);
  AddFile(command, "--futures", "With the columns of the market's own table",
          arguments.files.futures);
  AddFile(command, "--options", "On running futures, or on those of --futures",
          arguments.files.options);
  AddTableFormat(command, arguments.files.format);
  command->add_flag("--dry-run", arguments.dry_run, "Check them, and change nothing");
  AddId(command, "a new one", arguments.id);
}

}  // namespace

void AddMarketCommands(CommandTable& table) {
  AddUpdate(table);
  AddAddInstruments(table);
  AddClear(table);
}

}  // namespace plimsoll
