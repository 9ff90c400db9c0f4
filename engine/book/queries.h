#pragma once

#include "plimsoll/engine/codes/book_parts.h"

// The questions about a whole book. Each visits the codes in turn, while they go on trading.
namespace plimsoll {

std::vector<AccountLimit> AllLimits(const BookParts& book);
BookStatus StatusOf(const BookParts& book);
Reconciliation ReconcileBook(BookParts& book);
absl::StatusOr<Statement> LatestStatement(const BookParts& book, const AccountId& account);

}  // namespace plimsoll
