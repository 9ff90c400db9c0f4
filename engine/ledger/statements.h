#pragma once

#include <vector>

#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

// The balances that a clearing's lines lead to. An asset that comes to zero stays among them.
Amounts ClosingBalances(Amounts opening, const std::vector<StatementLine>& lines);

// A statement for each account of a code that had the `opening` balances. An update gives none.
std::vector<Statement> StatementsOf(const RevaluedCode& cleared, const Amounts& opening,
                                    Date as_of);

void SortByAccount(std::vector<Statement>& statements);

// A cash call for each balance that is negative.
std::vector<CashCall> CashCallsOn(const Amounts& balances);

}  // namespace plimsoll
