#pragma once

#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// Marks the calls whose deadline has passed. It also makes the calls of each code that no command
// has touched since the book was told the time, as after a restart, a takeover or a move.
void ReviewBookCalls(BookParts& book);

absl::StatusOr<std::vector<CallRecord>> ListCalls(const BookParts& book, const CallQuery& query);

}  // namespace plimsoll
