#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/json/book_json.h"

// These functions format what `limit` and `submit` print. `result` must come from loading `rows`.
namespace plimsoll {

std::string AccountsText(const std::vector<AccountLimit>& accounts);

std::string BookJson(const BookRows& rows, const LoadResult& result);
std::string BookText(const BookRows& rows, const LoadResult& result);

// Returns a line for each deposit or withdrawal that was refused.
std::vector<std::string> RefusedMoves(const BookRows& rows, const LoadResult& result);

// Returns a notice of the codes that were opened only because a row named them, if there are any.
std::vector<std::string> ImplicitOpenings(const LoadResult& result);
// Returns a line for each trade that has a warning.
std::vector<std::string> TradeWarnings(const BookRows& rows, const LoadResult& result);

}  // namespace plimsoll
