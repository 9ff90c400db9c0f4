#pragma once

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/access/caller.h"

namespace plimsoll {

class CodeView;

// A book as one caller sees it. Of an account that is not theirs they hear just what they would if
// it were not open.
class CallerView {
 public:
  CallerView(const Book& book, const Caller& caller) : book_(book), caller_(caller) {}

  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  absl::StatusOr<std::vector<AccountLimit>> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<Decision> CheckOrder(const Order& order) const;

  absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const;
  absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const;
  absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const;
  absl::StatusOr<StressResult> RunStress(const StressQuery& query) const;

  absl::Status CheckCode(const AccountId& account) const;  // that it is one, and is shown

 private:
  bool Shows(const AccountId& account) const;
  absl::Status NotShown(const AccountId& account) const;
  absl::Status CheckNoneIsMoving() const;
  std::vector<CodeView> MembersCodes() const;

  const Book& book_;
  const Caller& caller_;
};

}  // namespace plimsoll
