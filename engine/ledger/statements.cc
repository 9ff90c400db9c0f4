#include "plimsoll/engine/ledger/statements.h"

#include <algorithm>

namespace plimsoll {

Amounts ClosingBalances(Amounts opening, const std::vector<StatementLine>& lines) {
  for (const StatementLine& line : lines) opening[line.asset] = opening[line.asset] + line.amount;
  return opening;
}

std::vector<Statement> StatementsOf(const RevaluedCode& cleared, const Amounts& opening,
                                    Date as_of) {
  if (cleared.limits.empty()) return {};
  std::vector<Statement> statements;
  statements.reserve(cleared.facts.size());
  for (size_t node = 0; node < cleared.facts.size(); ++node) {
    statements.push_back({.as_of = as_of,
                          .limit = cleared.limits.at(node),
                          .lines = cleared.facts[node].lines,
                          .cancelled_orders = cleared.facts[node].cancelled_orders});
  }
  Statement& code = statements.at(0);
  for (const auto& [asset, closing] : ClosingBalances(opening, code.lines))
    code.balances.push_back({asset, AmountOf(opening, asset), closing});
  return statements;
}

void SortByAccount(std::vector<Statement>& statements) {
  std::ranges::sort(statements, {},
                    [](const Statement& one) -> const AccountId& { return one.limit.account; });
}

std::vector<CashCall> CashCallsOn(const Amounts& balances) {
  std::vector<CashCall> calls;
  for (const auto& [asset, balance] : balances) {
    if (balance < Decimal()) calls.push_back({asset, -balance});
  }
  return calls;
}

}  // namespace plimsoll
