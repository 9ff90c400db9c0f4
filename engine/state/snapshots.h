#pragma once

#include <map>
#include <vector>

#include "plimsoll/engine/codes/book_parts.h"

// A book's state, apart from the commands that decide it.
//
// A BookState is the book without its vectors, which is what a server stores. following.h keeps a
// standby's book in step with its primary's changes, and code_moves.h moves a code between the
// books of two shards. None of them decides or settles anything again. A server reaches them
// through engine/book/book_state.h.
namespace plimsoll {

struct BookState {
  // Applies a change from the journal. An error means that the change is not of this book, and the
  // state must then be thrown away. Closed orders go to `archive`, unless that is null.
  absl::Status Apply(const BookChange& change, Archive* archive = nullptr);

  MarketDefinition market;
  std::map<AccountId, AccountTree> codes;
  MarketLog market_log;
  ShiftLog shifts;
  std::vector<Statement> statements;
  MoveLog moves;
  CancellationLog cancellations;
};

BookState StateOf(BookParts& book);

// Builds the market of a stored state. It moves the definition out of `state`.
absl::StatusOr<std::shared_ptr<const Market>> BuildMarketOf(BookState& state);
// Fills an empty book, which is on that market, and works out every code's sums.
absl::Status Restore(BookState state, BookParts& book);

}  // namespace plimsoll
