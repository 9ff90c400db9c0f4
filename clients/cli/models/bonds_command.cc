#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/server/json/market_json.h"

namespace plimsoll {
namespace {

struct BondsArguments : CommonArguments {
  std::filesystem::path market;
};

std::string BondsText(const Market& market) {
  const MarketData& data = market.data();
  if (data.bonds.empty()) return "No bonds.\n";
  TextTable table({"bond", "currency", "maturity", "price", "accrued", "yield", "duration",
                   "spread", "haircut", "value"},
                  3);
  for (size_t place = 0; place < data.bonds.size(); ++place) {
    const Bond& bond = data.bonds[place];
    const BondFigures& figures = market.otc().bonds()[place];
    table.AddRow({bond.name, data.currencies[bond.currency].name, bond.maturity.ToString(),
                  fmt::format("{:.3f}", figures.price), FormatAmount(figures.accrued),
                  fmt::format("{:.4f}", figures.yield / kPercent),
                  fmt::format("{:.2f}", figures.duration),
                  fmt::format("{:.4f}", figures.spread / kPercent), bond.haircut.ToString(),
                  FormatAmount(Decimal::FromDouble(figures.value).value_or(Decimal()))});
  }
  return table.ToString();
}

absl::Status RunBonds(const BondsArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, LoadMarket(arguments.market));
  Warn(market->scenarios().warnings);
  JsonWriter json;
  WriteBonds(*market, json);
  Print(arguments.json ? json.Finish() : BondsText(*market));
  return absl::OkStatus();
}

}  // namespace

void AddBondsCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunBonds, "bonds", "Show each bond's yield, spread and value as collateral",
                {"bonds --market market.toml"});
  AddMarket(command, arguments.market)->required();
}

}  // namespace plimsoll
