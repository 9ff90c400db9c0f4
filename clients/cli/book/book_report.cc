#include "plimsoll/clients/cli/book/book_report.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "plimsoll/clients/cli/book/keyed_rows.h"
#include "plimsoll/clients/report/text_table.h"

namespace plimsoll {
namespace {

// A restriction is shown only where it is set. The first table shows a code's.
std::string RemarkInHierarchy(const AccountLimit& limit, Trading above) {
  std::vector<std::string_view> remarks;
  if (limit.margin_call) remarks.emplace_back("margin call");
  if (limit.level != AccountLevel::kCode && limit.trading > above)
    remarks.push_back(NameOf(limit.trading));
  return fmt::format("{}", fmt::join(remarks, ", "));
}

// Returns the table of the listed and commodity parts of each limit. The text is empty if no
// account has such a part, and none is a broker or a section.
std::string ExchangePartsText(const std::vector<AccountLimit>& accounts) {
  TextTable table({"account", "under", "limit", "allotment", "listed margin", "listed cash",
                   "commodity margin", "commodity value"},
                  2);
  std::map<AccountId, Trading> trading;
  for (const AccountLimit& limit : accounts) trading[limit.account] = limit.trading;
  bool any = false;
  for (const AccountLimit& limit : accounts) {
    const LimitParts& parts = limit.parts;
    const bool code = limit.level == AccountLevel::kCode;
    const std::array figures = {parts.listed_margin, parts.listed_cash, parts.commodity_margin,
                                parts.commodity_value};
    if (code && figures == decltype(figures){}) continue;
    any = true;
    table.AddRow({limit.account.text(), limit.parent.text(), FormatMoney(parts.limit),
                  FormatMoney(limit.allotment), FormatMoney(parts.listed_margin),
                  FormatMoney(parts.listed_cash), code ? FormatMoney(parts.commodity_margin) : "-",
                  code ? FormatMoney(parts.commodity_value) : "-",
                  RemarkInHierarchy(limit, trading[limit.parent])});
  }
  return any ? "\n" + table.ToString() : "";
}

std::string RemarkOn(const AccountLimit& code) {
  std::vector<std::string> remarks;
  if (!code.fault.empty()) {
    remarks.push_back(fmt::format("faulty ({})", code.fault));
  } else if (code.margin_call) {
    remarks.emplace_back("margin call");
  }
  for (const CashCall& call : code.cash_calls)
    remarks.push_back(fmt::format("cash call of {} {}", FormatAmount(call.amount), call.asset));
  if (code.trading != Trading::kOpen) remarks.emplace_back(NameOf(code.trading));
  return fmt::format("{}", fmt::join(remarks, ", "));
}

std::vector<size_t> RefusedRows(const LoadResult& result) {
  std::vector<size_t> refused;
  for (size_t i = 0; i < result.collateral.size(); ++i) {
    if (!result.collateral[i].accepted) refused.push_back(i);
  }
  return refused;
}

}  // namespace

std::string AccountsText(const std::vector<AccountLimit>& accounts) {
  if (accounts.empty()) return "No accounts.\n";
  TextTable table(
      {"account", "limit", "value", "historical", "fhs", "hypothetical", "event", "concentration"},
      1);
  for (const AccountLimit& limit : accounts) {
    if (limit.level != AccountLevel::kCode) continue;
    if (!limit.fault.empty()) {
      table.AddRow({limit.account.text(), "-", "-", "-", "-", "-", "-", "-", RemarkOn(limit)});
      continue;
    }
    const LimitParts& parts = limit.parts;
    table.AddRow({limit.account.text(), FormatMoney(parts.limit), FormatMoney(parts.value),
                  FormatMoney(parts.historical), FormatMoney(parts.fhs),
                  FormatMoney(parts.hypothetical), FormatMoney(parts.event),
                  FormatMoney(parts.concentration), RemarkOn(limit)});
  }
  return table.ToString() + ExchangePartsText(accounts);
}

std::string BookJson(const BookRows& rows, const LoadResult& result) {
  JsonWriter json;
  json.Object("accounts", [&] {
    for (const AccountLimit& limit : result.accounts) {
      json.Object(limit.account.text(), [&] { WriteAccount(limit, json); });
    }
  });
  json.Object("trades", [&] {
    for (const KeyedRow& row : Keyed(rows.trades)) {
      json.Object(row.key, [&] {
        json.Field("value", result.trade_values[row.index]);
        const TradeNote& note = result.trade_notes[row.index];
        if (note.ended) json.Field("ended", true);
        if (!note.warning.empty()) json.Field("warning", note.warning);
      });
    }
  });
  json.Object("orders", [&] {
    for (const KeyedRow& row : Keyed(rows.orders)) {
      json.Object(row.key, [&] { WriteDecision(result.orders[row.index], json); });
    }
  });
  json.Objects("refused_collateral", RefusedRows(result), [&](size_t i) {
    const CollateralMove& move = rows.collateral[i].command;
    json.Field("account", move.account.text());
    json.Field("asset", move.asset);
    json.Field("amount", move.amount);
    json.Field("reason", NameOf(result.collateral[i].reason));
  });
  return json.Finish();
}

std::string BookText(const BookRows& rows, const LoadResult& result) {
  std::string text;
  if (!rows.trades.empty()) {
    TextTable table({"trade", "account", "value"}, 2);
    for (const KeyedRow& row : Keyed(rows.trades)) {
      const Trade& trade = rows.trades[row.index].command;
      table.AddRow({trade.id.text(), trade.account.text(),
                    result.trade_notes[row.index].ended
                        ? "ended"
                        : FormatMoney(result.trade_values[row.index])});
    }
    text += table.ToString() + "\n";
  }
  if (!rows.orders.empty()) {
    TextTable table({"order", "account", "decision", "reason", "limit after", "reserved",
                     "limit if filled", "standalone"},
                    4);
    for (const KeyedRow& row : Keyed(rows.orders)) {
      const Order& order = rows.orders[row.index].command;
      const Decision& decision = result.orders[row.index];
      table.AddRow({order.id.text(), order.account.text(),
                    decision.accepted ? "accepted" : "REFUSED",
                    std::string(NameOf(decision.reason)), FormatMoney(decision.limit_after),
                    FormatMoney(decision.reserved), FormatMoney(decision.limit_if_filled),
                    FormatMoney(decision.standalone)});
    }
    text += table.ToString() + "\n";
  }
  return text + AccountsText(result.accounts);
}

std::vector<std::string> RefusedMoves(const BookRows& rows, const LoadResult& result) {
  std::vector<std::string> lines;
  for (const size_t i : RefusedRows(result)) {
    lines.push_back(fmt::format("{}: the move was refused: {}", rows.collateral[i].origin,
                                NameOf(result.collateral[i].reason)));
  }
  return lines;
}

std::vector<std::string> TradeWarnings(const BookRows& rows, const LoadResult& result) {
  constexpr size_t kMostShown = 100;
  std::vector<std::string> lines;
  size_t count = 0;
  for (size_t i = 0; i < rows.trades.size(); ++i) {
    const std::string& warning = result.trade_notes[i].warning;
    if (!warning.empty() && ++count <= kMostShown)
      lines.push_back(fmt::format("{}: {}", rows.trades[i].origin, warning));
  }
  if (count > kMostShown)
    lines.push_back(fmt::format("and {} more trades have a warning", count - kMostShown));
  return lines;
}

std::vector<std::string> ImplicitOpenings(const LoadResult& result) {
  constexpr size_t kMostNamed = 20;
  const std::span<const AccountId> all = result.opened_implicitly;
  if (all.empty()) return {};
  std::string names;
  for (const AccountId& code : all.first(std::min(kMostNamed, all.size())))
    names += (names.empty() ? "" : ", ") + Quote(code.text());
  if (all.size() > kMostNamed) names += fmt::format(" and {} more", all.size() - kMostNamed);
  return {
      fmt::format("opened {}, which no table of accounts has; open_accounts = \"explicit\" under "
                  "[controls] would refuse that",
                  names)};
}

}  // namespace plimsoll
