#include <algorithm>
#include <span>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

std::string ReconciliationJson(const Reconciliation& result) {
  JsonWriter json;
  json.Field("market_version", result.market_version);
  json.Field("as_of", result.as_of.ToString());
  json.Object("assets", [&] {
    for (const Reconciliation::Asset& asset : result.assets) {
      json.Object(asset.asset, [&] {
        json.Field("codes", asset.codes);
        json.Field("outside", asset.outside);
        json.Field("clearing", asset.clearing);
        json.Field("income", asset.income);
        json.Field("adjustments", asset.adjustments);
        json.Field("total", asset.Total());
      });
    }
  });
  json.Objects("unmatched", result.unmatched, [&](const Reconciliation::Unmatched& unmatched) {
    json.Object("terms", [&] { WriteDeal(unmatched.terms, json); });
    json.Field("net", unmatched.net);
    json.Field("account", unmatched.account);
    json.Field("trade", unmatched.trade);
  });
  return json.Finish();
}

std::string UnmatchedText(std::span<const Reconciliation::Unmatched> all, size_t top) {
  if (all.empty()) return "Every trade that is held has its other side.\n";
  TextTable table({"unmatched terms", "account", "trade", "net bought or received"}, 3);
  for (const Reconciliation::Unmatched& unmatched : all.first(std::min(top, all.size()))) {
    table.AddRow({ToString(unmatched.terms), unmatched.account.text(), unmatched.trade.text(),
                  FormatAmount(unmatched.net)});
  }
  return table.ToString() +
         (all.size() > top ? fmt::format("... and {} more\n", all.size() - top) : "");
}

std::string ReconciliationText(const Reconciliation& result, size_t top) {
  TextTable table({"asset", "codes", "outside", "clearing", "income", "adjustments", "total"}, 1);
  for (const Reconciliation::Asset& asset : result.assets) {
    table.AddRow({asset.asset, FormatAmount(asset.codes), FormatAmount(asset.outside),
                  FormatAmount(asset.clearing), FormatAmount(asset.income),
                  FormatAmount(asset.adjustments), FormatAmount(asset.Total())});
  }
  return fmt::format("Market {}, of {}.\n\n{}\n{}", result.market_version, result.as_of.ToString(),
                     table.ToString(), UnmatchedText(result.unmatched, top));
}

struct ReconcileArguments : CommonArguments {
  ServerLink server;
  size_t top = 50;
};

absl::Status RunReconcile(const ReconcileArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const Reconciliation result, client.Reconcile());
  Print(arguments.json ? ReconciliationJson(result) : ReconciliationText(result, arguments.top));
  for (const Reconciliation::Asset& asset : result.assets) {
    if (asset.Total() != Decimal())
      return absl::DataLossError(
          fmt::format("the balances in {} do not add up to zero", asset.asset));
  }
  return absl::OkStatus();
}

}  // namespace

void AddReconcileCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunReconcile, "reconcile",
                "Show the house's accounts, and the trades that lack their other side",
                {"reconcile --top 10"});
  AddServer(command, arguments.server);
  AddCount(command, "--top", "How many unmatched terms to print. Default: 50; JSON has all",
           arguments.top);
}

}  // namespace plimsoll
