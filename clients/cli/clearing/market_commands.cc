#include "plimsoll/clients/cli/clearing/market_commands.h"

#include <fmt/ranges.h>

#include "plimsoll/clients/cli/clearing/clearing_report.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"

namespace plimsoll {
namespace {

absl::StatusOr<MarketChange> ChangeOf(const MarketArguments& arguments) {
  if (arguments.market.empty() && arguments.values.empty() && !arguments.as_of &&
      !arguments.reset_values) {
    return BadInput(
        "nothing would change: give --market, --set or --reset-values, or for a clearing --as-of");
  }
  MarketChange change{RequestId(arguments.id), arguments.as_of, {},
                      arguments.dry_run,       arguments.force, arguments.reset_values};
  for (const std::string& setting : arguments.values) {
    const size_t equals = setting.rfind('=');
    std::string_view number = std::string_view(setting).substr(equals + 1);
    const bool in_percent = setting.starts_with("curve.") || setting.starts_with("vol.") ||
                            setting.starts_with("index.");
    if (in_percent && number.ends_with('%')) number.remove_suffix(1);
    const std::optional<Decimal> value = Decimal::Parse(number);
    if (equals == std::string::npos || !value)
      return BadInput("--set: {} is not FACTOR=VALUE, as in fx.USD=74.5", Quote(setting));
    if (!change.values.emplace(setting.substr(0, equals), *value).second) {
      return BadInput("--set: {} is set twice", Quote(setting.substr(0, equals)));
    }
  }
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

}  // namespace

absl::Status RunUpdate(const MarketArguments& arguments) {
  PLIMSOLL_ASSIGN(MarketChange change, ChangeOf(arguments));
  change.id = GivenOrNewId(arguments.id, "update");
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const MarketResult result, client.UpdateMarket(change, arguments.market));
  WarnOf(result);
  Print(arguments.json ? MarketJson(result) : MarketText(result));
  return OutcomeOf(result);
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

}  // namespace plimsoll
