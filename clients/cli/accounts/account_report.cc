#include "plimsoll/clients/cli/accounts/account_report.h"

#include <fmt/ranges.h>

#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/common/utc_time.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

std::string ToTheSecond(UtcTime time) { return TimeText(time).substr(0, 19) + "Z"; }

std::string StateOfCall(const CallRecord& call) {
  if (call.outcome == CallOutcome::kOpen) return call.overdue ? "OVERDUE" : "open";
  return fmt::format("{}{}", NameOf(call.outcome), call.overdue ? ", late" : "");
}

std::string PostedText(const std::vector<PostedAmount>& posted) {
  TextTable table({"asset", "posted", "balance"}, 1);
  for (const PostedAmount& one : posted)
    table.AddRow({one.asset, FormatAmount(one.amount), FormatAmount(one.balance)});
  return posted.empty() ? "" : table.ToString() + "\n";
}

void WritePosted(const std::vector<PostedAmount>& posted, JsonWriter& json) {
  json.Object("posted", [&] {
    for (const PostedAmount& one : posted) {
      json.Object(one.asset, [&] {
        json.Field("amount", one.amount);
        json.Field("balance", one.balance);
      });
    }
  });
}

void WriteLimitChange(std::string_view key, const LimitChange& change, JsonWriter& json) {
  json.Object(key, [&] {
    json.Field("account", change.before.account);
    json.Object("before", [&] { WriteAccount(change.before, json); });
    json.Object("after", [&] { WriteAccount(change.after, json); });
  });
}

const char* RemarkOnSide(const AccountLimit& limit) {
  if (limit.level != AccountLevel::kCode && !limit.allotment) return "(of the account above)";
  return limit.margin_call ? "margin call" : "";
}

std::string VerdictOn(const TransferResult& result, bool dry_run) {
  if (result.repeated) return "It was sent before; nothing changed.";
  if (!result.accepted) {
    return fmt::format(
        "{}: the receiver is refused as {}. Nothing has changed; --force overrides that.",
        dry_run ? "A dry run, which would be REFUSED" : "REFUSED", NameOf(result.reason));
  }
  const std::string forced =
      result.forced ? fmt::format(", forced past {}", NameOf(result.reason)) : "";
  return dry_run ? fmt::format("A dry run, which would pass{}. Nothing has changed.", forced)
                 : fmt::format("Done{}.", forced);
}

}  // namespace

std::string PositionsText(const Positions& positions) {
  TextTable collateral({"asset", "balance"}, 1);
  for (const Positions::Balance& one : positions.collateral)
    collateral.AddRow({one.asset, FormatAmount(one.amount)});
  TextTable listed({"position", "account", "quantity", "average price"}, 2);
  for (const Positions::Listed& one : positions.listed)
    listed.AddRow({one.instrument, one.account.text(), one.quantity.ToString(),
                   one.average_price.ToString()});
  TextTable trades({"trade", "terms", "value"}, 2);
  for (const Positions::HeldTrade& one : positions.trades)
    trades.AddRow({one.id.text(), ToString(one.deal), FormatMoney(one.value)});
  TextTable orders({"order", "terms", "open"}, 2);
  for (const Positions::OpenOrder& one : positions.orders)
    orders.AddRow({one.id.text(), ToString(one.deal), one.open_notional.ToString()});

  std::vector<std::string> tables;
  if (!positions.collateral.empty()) tables.push_back(collateral.ToString());
  if (!positions.listed.empty()) tables.push_back(listed.ToString());
  if (!positions.trades.empty()) tables.push_back(trades.ToString());
  if (!positions.orders.empty()) tables.push_back(orders.ToString());
  return tables.empty() ? "It holds nothing.\n" : fmt::format("{}", fmt::join(tables, "\n"));
}

std::string CallsText(const std::vector<CallRecord>& calls) {
  TextTable table({"account", "call", "state", "made", "deadline", "amount", "outstanding"}, 5);
  for (const CallRecord& call : calls) {
    table.AddRow({call.account.text(), call.asset.empty() ? "margin" : "cash, in " + call.asset,
                  StateOfCall(call), ToTheSecond(call.time), ToTheSecond(call.deadline),
                  FormatAmount(call.amount), FormatAmount(call.outstanding)});
  }
  return calls.empty() ? "No calls.\n" : table.ToString();
}

std::string OrdersText(const std::vector<OrderStatus>& orders) {
  TextTable table({"account", "order", "stage", "session", "good until", "terms", "filled", "open"},
                  6);
  for (const OrderStatus& order : orders) {
    table.AddRow({order.account.text(), order.id.text(), std::string(NameOf(order.stage)),
                  order.session.empty() ? "-" : order.session,
                  order.good_until ? order.good_until->ToString() : "-", ToString(order.deal),
                  order.filled.ToString(), order.open_notional.ToString()});
  }
  return orders.empty() ? "No open orders.\n" : table.ToString();
}

std::string OrdersJson(const std::vector<OrderStatus>& orders) {
  JsonWriter json;
  json.Objects("orders", orders, [&](const OrderStatus& order) {
    json.Field("code", order.code);
    json.Field("account", order.account);
    json.Field("id", order.id);
    json.Field("stage", order.stage);
    json.Field("reason", order.reason);
    json.Object("deal", [&] { WriteDeal(order.deal, json); });
    json.Field("filled", order.filled);
    json.Field("open_notional", order.open_notional);
    json.FieldOrNull("good_until", order.good_until ? order.good_until->ToString() : "");
    json.FieldOrNull("session", order.session);
  });
  return json.Finish();
}

std::string PostingText(const PostingResult& result) {
  const char* nothing = result.posted.empty() ? "No cash moved. " : "";
  return fmt::format("{}{}The limit is {}{}.\n", PostedText(result.posted),
                     result.repeated ? "It was sent before; nothing changed. " : nothing,
                     FormatMoney(result.limit), result.margin_call ? ", in a margin call" : "");
}

std::string PostingJson(const PostingResult& result) {
  JsonWriter json;
  WritePosted(result.posted, json);
  json.Field("limit", result.limit);
  json.Field("margin_call", result.margin_call);
  json.Field("repeated", result.repeated);
  json.Field("market_version", result.market_version);
  return json.Finish();
}

std::string TransferText(const TransferResult& result, bool dry_run) {
  TextTable limits({"account", "limit before", "limit after"}, 1);
  const auto add = [&](const LimitChange& change) {
    limits.AddRow({change.before.account.text(), FormatMoney(change.before.parts.limit),
                   FormatMoney(change.after.parts.limit), RemarkOnSide(change.after)});
  };
  add(result.sender);
  if (result.receiver) add(*result.receiver);
  std::string renamed;
  for (const auto& [before, after] : result.renamed)
    renamed += fmt::format("The id {} is not free at the receiver, so that trade is {}.\n",
                           Quote(before), Quote(after));
  return fmt::format("{}\nTrades: {}. Carried positions: {}. Cancelled orders: {}.\n{}\n{}{}",
                     VerdictOn(result, dry_run), result.trades, result.positions,
                     result.cancelled_orders, renamed, PostedText(result.posted),
                     limits.ToString());
}

std::string TransferJson(const TransferResult& result, bool dry_run) {
  JsonWriter json;
  json.Field("accepted", result.accepted);
  json.Field("reason", result.reason);
  json.Field("forced", result.forced);
  json.Field("dry_run", dry_run);
  json.Field("repeated", result.repeated);
  json.Field("trades", result.trades);
  json.Field("positions", result.positions);
  json.Field("cancelled_orders", result.cancelled_orders);
  WritePosted(result.posted, json);
  json.Object("renamed", [&] {
    for (const auto& [before, after] : result.renamed) json.Field(before, after);
  });
  WriteLimitChange("sender", result.sender, json);
  if (result.receiver) {
    WriteLimitChange("receiver", *result.receiver, json);
  } else {
    json.Field("receiver", std::optional<bool>());
  }
  return json.Finish();
}

}  // namespace plimsoll
