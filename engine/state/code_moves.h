#pragma once

#include "plimsoll/engine/clearing/revaluation.h"
#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// One book's part in moving a settlement code between shards. engine/book/book_state.h describes
// the steps. Each call takes the book's structure lock.
class CodeMoves {
 public:
  explicit CodeMoves(BookParts& book) : book_(book) {}

  absl::Status Depart(const Departure& departure);
  absl::Status Receive(const std::shared_ptr<const CodeTransfer>& transfer);
  absl::Status ReleaseCode(const Release& release);
  // Makes a step that the primary has decided.
  absl::Status Follow(const MoveFact& fact);

 private:
  BookParts& book_;
};

// Gives a new code the sums and values that a restore has worked out for it.
void TakeUp(Revaluation& restored, SettlementCode& code);

// A code's statements move with it. `from` and `to` are sorted by account, and stay so.
std::vector<Statement> TakeStatements(const AccountTree& tree, std::vector<Statement>& from);
void AddStatements(const CodeTransfer& transfer, std::vector<Statement>& to);

}  // namespace plimsoll
