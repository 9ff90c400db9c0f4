#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/book/move_log.h"
#include "plimsoll/engine/ledger/book_change.h"

// Moving a code between two books on one market: it departs from the first, the second receives it,
// and the first releases it. So it never trades in both, and one of them always has it.
namespace plimsoll {

// Until it is released its commands are Unavailable, and so are changes of market.
absl::Status Depart(Book& book, const Departure& departure);
// Takes it or refuses it. The move log says which.
absl::Status Receive(Book& book, const std::shared_ptr<const CodeTransfer>& transfer);
absl::Status ReleaseCode(Book& book, const Release& release);

// Makes a move that another copy of the book has decided.
absl::Status FollowMove(Book& book, const MoveFact& fact);

}  // namespace plimsoll
