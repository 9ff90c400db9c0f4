#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"

// These functions format what `update`, `clear` and `statement` print.
namespace plimsoll {

std::string MarketJson(const MarketResult& market);
std::string MarketText(const MarketResult& market);
std::string ClearingJson(const ClearingResult& result);
std::string ClearingText(const ClearingResult& result);
std::string StatementJson(const Statement& statement);
std::string StatementText(const Statement& statement);
void WriteStatementsCsv(const std::vector<Statement>& statements, std::ostream& out);

}  // namespace plimsoll
