#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/access/caller.h"

namespace plimsoll {

// A book as one caller sees it. Of an account that is not theirs they hear just what they would if
// it were not open.
class BookView {
 public:
  BookView(const Book& book, const Caller& caller) : book_(book), caller_(caller) {}

  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  std::vector<AccountLimit> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<Decision> CheckOrder(const Order& order) const;

 private:
  bool Shows(const AccountId& account) const;

  const Book& book_;
  const Caller& caller_;
};

}  // namespace plimsoll
