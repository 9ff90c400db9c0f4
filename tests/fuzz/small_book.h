#pragma once

#include <optional>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll::fuzz {

// A book with the code A, its broker B and its section S, on a market of a few scenarios that has
// all three kinds of deal. It is its own journal, and replays each change from its stored form.
class SmallBook final : public Journal {
 public:
  SmallBook() { Reset(); }

  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the constructor fills it
  Book& book() { return *book_; }
  void Reset();  // Starts the book afresh, at the same address in memory.

  absl::Status Keep(const BookChange& change) override;
  // Stops the process unless the journal gives this very book, with the same limits.
  void CheckThatItWouldRestart();

 private:
  std::optional<Book> book_;
  BookState replayed_;
};

}  // namespace plimsoll::fuzz
