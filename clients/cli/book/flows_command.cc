#include "plimsoll/clients/cli/book/keyed_rows.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/inquiry/trade_flows.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

struct FlowsArguments : CommonArguments {
  std::filesystem::path market;
  BookFiles files;
};

std::optional<std::string> DateText(const std::optional<Date>& date) {
  return date ? std::optional(date->ToString()) : std::nullopt;
}

std::string AmountText(std::optional<double> amount) {
  return amount ? FormatAmount(Decimal::FromDouble(*amount).value_or(Decimal())) : "-";
}

void WriteLeg(const LegTable& leg, JsonWriter& json) {
  json.Field("kind", leg.kind);
  json.Field("currency", leg.currency);
  json.Field("index", leg.index.empty() ? std::nullopt : std::optional(leg.index));
  json.Objects("periods", leg.periods, [&](const PeriodRow& row) {
    json.Field("start", row.dates.start.ToString());
    json.Field("end", row.dates.end.ToString());
    json.Field("paid", row.dates.paid.ToString());
    json.Field("fixing", DateText(row.fixing));
    json.Field("rate", row.rate);
    json.Field("projected", row.projected);
    json.Field("amount", row.amount);
    json.Field("settled", row.dates.settled);
    json.Field("value", row.value);
  });
  json.Objects("payments", leg.payments, [&](const PaymentRow& row) {
    json.Field("paid", row.paid.ToString());
    json.Field("amount", row.amount);
    json.Field("settled", row.settled);
    json.Field("value", row.value);
  });
}

std::string FlowsJson(const std::vector<KeyedRow>& keys, const std::vector<TradeFlows>& trades) {
  JsonWriter json;
  json.Object("trades", [&] {
    for (const KeyedRow& row : keys) {
      const TradeFlows& trade = trades[row.index];
      json.Object(row.key, [&] {
        json.Object("deal", [&] { WriteDeal(trade.terms, json); });
        json.Field("value", trade.value);
        if (!trade.warning.empty()) json.Field("warning", trade.warning);
        json.Objects("legs", trade.legs, [&](const LegTable& leg) { WriteLeg(leg, json); });
      });
    }
  });
  return json.Finish();
}

std::string LegsText(const std::vector<LegTable>& legs) {
  TextTable table({"leg", "currency", "start", "end", "paid", "fixing", "rate", "amount", "value"},
                  6);
  for (const LegTable& leg : legs) {
    const std::string name = leg.index.empty() ? std::string(NameOf(leg.kind)) : leg.index;
    for (const PeriodRow& row : leg.periods) {
      const char* remark = row.projected ? "projected" : "";
      table.AddRow({name, leg.currency, row.dates.start.ToString(), row.dates.end.ToString(),
                    row.dates.paid.ToString(), DateText(row.fixing).value_or("-"),
                    row.rate ? fmt::format("{:.5f}", *row.rate) : "-", AmountText(row.amount),
                    AmountText(row.value), row.dates.settled ? "settled" : remark});
    }
    for (const PaymentRow& row : leg.payments) {
      table.AddRow({leg.periods.empty() ? name : "notional", leg.currency, "-", "-",
                    row.paid.ToString(), "-", "-", AmountText(row.amount), AmountText(row.value),
                    row.settled ? "settled" : ""});
    }
  }
  return legs.empty() ? "" : table.ToString();
}

std::string FlowsText(const std::vector<KeyedRow>& keys, const std::vector<TradeFlows>& trades) {
  std::string text;
  for (const KeyedRow& row : keys) {
    const TradeFlows& trade = trades[row.index];
    text +=
        fmt::format("{}{} is worth {}: {}\n{}", text.empty() ? "" : "\n", Escape(row.key),
                    FormatMoney(trade.value), Escape(ToString(trade.terms)), LegsText(trade.legs));
  }
  return keys.empty() ? "No trades.\n" : text;
}

absl::Status RunFlows(const FlowsArguments& arguments) {
  const absl::StatusOr<std::shared_ptr<const Market>> market = LoadMarket(arguments.market);
  const absl::StatusOr<BookRows> rows = ReadRows(arguments.files);
  Faults faults;
  faults.Add(market.status());
  faults.Add(rows.status());
  PLIMSOLL_TRY(faults.ToStatus());
  PLIMSOLL_ASSIGN(const std::vector<TradeFlows> trades, ListFlows(**market, rows->trades));
  const std::vector<KeyedRow> keys = Keyed(rows->trades);
  std::vector<std::string> warnings = (*market)->definition().notes;
  for (const KeyedRow& row : keys) {
    if (const std::string& warning = trades[row.index].warning; !warning.empty())
      warnings.push_back(fmt::format("{}: {}", rows->trades[row.index].origin, warning));
  }
  Warn(warnings);
  Print(arguments.json ? FlowsJson(keys, trades) : FlowsText(keys, trades));
  return absl::OkStatus();
}

}  // namespace

void AddFlowsCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunFlows, "flows", "List each trade's periods, fixings, amounts and values",
                {"flows --market market.toml --trades trades.csv"});
  AddMarket(command, arguments.market)->required();
  AddFile(command, "--trades", "The trades to list", arguments.files.trades)->required();
  AddBookFormat(command, arguments.files);
}

}  // namespace plimsoll
