#include "plimsoll/clients/cli/clearing/clearing_report.h"

#include <map>

#include "plimsoll/clients/cli/book/book_report.h"
#include "plimsoll/clients/report/quoting.h"
#include "plimsoll/clients/report/text_table.h"

namespace plimsoll {
namespace {

void WriteMarket(const MarketResult& market, JsonWriter& json) {
  json.Field("market_version", market.market_version);
  json.Field("as_of", market.as_of.ToString());
  json.Field("repeated", market.repeated);
  json.Field("warnings", market.warnings);
  json.Field("forced", market.forced);
  json.Field("dry_run", market.plan.has_value());
  if (!market.plan) return;
  json.Objects("moves", market.plan->moves, [&](const MarketPlan::Move& move) {
    json.Field("name", move.name);
    json.Field("before", move.before);
    json.Field("after", move.after);
  });
  json.Objects("calls", market.plan->calls, [&](const MarketPlan::Call& call) {
    json.Field("account", call.account);
    json.Field("kind", call.asset.empty() ? "margin" : "cash");
    if (!call.asset.empty()) json.Field("asset", call.asset);
    json.Field("amount", call.amount);
  });
  json.Field("faults", market.plan->faults);
}

// A rate's move is shown in basis points, and a price's in percent.
std::string SizeOf(const MarketPlan::Move& move) {
  const double change = (move.after - move.before).ToDouble();
  if (move.name.starts_with("curve.") || move.name.starts_with("index."))
    return fmt::format("{:+.1f}bp", 100 * change);
  if (move.before == Decimal()) return "-";
  return fmt::format("{:+.2f}%", 100 * change / Abs(move.before).ToDouble());
}

std::string PlanText(const MarketPlan& plan) {
  TextTable moves({"price", "before", "after", "move"}, 1);
  for (const MarketPlan::Move& move : plan.moves)
    moves.AddRow({move.name, move.before.ToString(), move.after.ToString(), SizeOf(move)});
  TextTable calls({"account", "new call", "amount"}, 2);
  for (const MarketPlan::Call& call : plan.calls) {
    calls.AddRow({call.account.text(), call.asset.empty() ? "margin" : "cash, in " + call.asset,
                  FormatAmount(call.amount)});
  }
  const char* no_calls = plan.faults.empty() ? "There would be no new call.\n" : "";
  const char* no_moves = plan.faults.empty() ? "No price would move.\n" : "";
  return fmt::format("\n{}\n{}", plan.moves.empty() ? no_moves : moves.ToString(),
                     plan.calls.empty() ? no_calls : calls.ToString());
}

void WriteStatement(const Statement& statement, JsonWriter& json) {
  WriteAccount(statement.limit, json);
  json.Object("balances", [&] {
    for (const Statement::Balance& balance : statement.balances) {
      json.Object(balance.asset, [&] {
        json.Field("opening", balance.opening);
        json.Field("closing", balance.closing);
      });
    }
  });
  json.Objects("lines", statement.lines, [&](const StatementLine& line) {
    json.Field("trade", line.trade.text());
    json.Field("date", line.date.ToString());
    json.Field("kind", NameOf(line.kind));
    json.Field("asset", line.asset);
    json.Field("amount", line.amount);
    if (!line.section.empty()) json.Field("section", line.section.text());
    if (!line.instrument.empty()) json.Field("instrument", line.instrument);
  });
  std::vector<std::string> cancelled;
  cancelled.reserve(statement.cancelled_orders.size());
  for (const OrderId& id : statement.cancelled_orders) cancelled.push_back(id.text());
  json.Field("cancelled_orders", cancelled);
}

std::string SourceOf(const StatementLine& line) {
  if (!line.trade.empty()) return line.trade.text();
  return line.section.empty() ? line.instrument : line.section.text() + "/" + line.instrument;
}

bool IsOfBond(Payout kind) { return kind == Payout::kCoupon || kind == Payout::kRedemption; }

// The table has one row for each asset, with its lines summed by kind.
void AddRows(const Statement& statement, bool with_bonds, TextTable& table) {
  std::map<std::pair<std::string, Payout>, Decimal> sums;
  for (const StatementLine& line : statement.lines) {
    Decimal& sum = sums[{line.asset, line.kind}];
    sum = sum + line.amount;
  }
  for (const Statement::Balance& balance : statement.balances) {
    std::vector<std::string> row = {statement.limit.account.text(), balance.asset,
                                    FormatAmount(balance.opening)};
    for (const auto& [kind, name] : NamesOf(Payout{})) {
      if (with_bonds || !IsOfBond(kind)) row.push_back(FormatAmount(sums[{balance.asset, kind}]));
    }
    row.push_back(FormatAmount(balance.closing));
    table.AddRow(std::move(row));
  }
}

}  // namespace

std::string MarketJson(const MarketResult& market) {
  JsonWriter json;
  WriteMarket(market, json);
  return json.Finish();
}

std::string MarketText(const MarketResult& market) {
  if (market.plan) {
    return fmt::format("A dry run of market {}, of {}: nothing has changed{}.\n{}",
                       market.market_version, market.as_of.ToString(),
                       market.plan->faults.empty() ? "" : ", and the change itself would fail",
                       PlanText(*market.plan));
  }
  return fmt::format("Market {}, of {}{}.\n", market.market_version, market.as_of.ToString(),
                     market.repeated ? ", was sent before; nothing changed" : ", is running");
}

std::string ClearingJson(const ClearingResult& result) {
  JsonWriter json;
  WriteMarket(result.market, json);
  json.Object("accounts", [&] {
    for (const Statement& statement : result.statements) {
      json.Object(statement.limit.account.text(), [&] { WriteStatement(statement, json); });
    }
  });
  return json.Finish();
}

std::string ClearingText(const ClearingResult& result) {
  if (result.statements.empty()) return MarketText(result.market);
  const bool with_bonds = std::ranges::any_of(result.statements, [](const Statement& statement) {
    return std::ranges::any_of(statement.lines, IsOfBond, &StatementLine::kind);
  });
  std::vector<std::string> header = {"account",  "asset",    "opening",          "cash flows",
                                     "premiums", "exercise", "variation margin", "delivery",
                                     "penalty",  "interest", "closing"};
  if (with_bonds) header.insert(header.end() - 1, {"coupons", "redemption"});
  TextTable cash(header, 2);
  std::vector<AccountLimit> limits;
  std::string cancelled;
  for (const Statement& statement : result.statements) {
    AddRows(statement, with_bonds, cash);
    limits.push_back(statement.limit);
    for (const OrderId& id : statement.cancelled_orders) {
      cancelled += fmt::format("The order {} of {} {} cancelled.\n", Quote(id.text()),
                               Quote(statement.limit.account.text()),
                               result.market.plan ? "would be" : "was");
    }
  }
  return fmt::format("{}{}\n{}\n{}", MarketText(result.market), cancelled, cash.ToString(),
                     AccountsText(limits));
}

std::string StatementJson(const Statement& statement) {
  JsonWriter json;
  json.Field("account", statement.limit.account);
  json.Field("as_of", statement.as_of.ToString());
  WriteStatement(statement, json);
  return json.Finish();
}

std::string StatementText(const Statement& statement) {
  TextTable cash({"asset", "date", "kind", "from", "amount"}, 4);
  for (const Statement::Balance& balance : statement.balances) {
    cash.AddRow({balance.asset, "", "opening", "", FormatAmount(balance.opening)});
    for (const StatementLine& line : statement.lines) {
      if (line.asset != balance.asset) continue;
      cash.AddRow({line.asset, line.date.ToString(), std::string(NameOf(line.kind)), SourceOf(line),
                   FormatAmount(line.amount)});
    }
    cash.AddRow({balance.asset, "", "closing", "", FormatAmount(balance.closing)});
  }
  std::string text =
      fmt::format("The clearing of {} left a limit of {}{}.\n", statement.as_of.ToString(),
                  FormatMoney(statement.limit.parts.limit),
                  statement.limit.margin_call ? ", in a margin call" : "");
  for (const OrderId& id : statement.cancelled_orders)
    text += fmt::format("The order {} was cancelled.\n", Quote(id.text()));
  return statement.balances.empty() ? text : text + "\n" + cash.ToString();
}

void WriteStatementsCsv(const std::vector<Statement>& statements, std::ostream& out) {
  // The byte-order mark makes Excel read the names as UTF-8.
  out << "\xEF\xBB\xBF" << "account,date,trade,kind,asset,amount\n";
  for (const Statement& statement : statements) {
    const auto row = [&](Date date, std::string_view trade, std::string_view kind,
                         const std::string& asset, Decimal amount) {
      out << fmt::format("{},{},{},{},{},{}\n", CsvText(statement.limit.account.text()),
                         date.ToString(), CsvText(trade), kind, CsvText(asset), amount.ToString());
    };
    for (const Statement::Balance& one : statement.balances)
      row(statement.as_of, "", "opening", one.asset, one.opening);
    for (const StatementLine& line : statement.lines)
      row(line.date, SourceOf(line), NameOf(line.kind), line.asset, line.amount);
    for (const Statement::Balance& one : statement.balances)
      row(statement.as_of, "", "closing", one.asset, one.closing);
  }
}

}  // namespace plimsoll
