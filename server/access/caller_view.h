#pragma once

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/access/caller.h"

namespace plimsoll {

class CodeView;

// The book's queries, limited to the codes that one caller may see. An account that the caller may
// not see gets the same answer as one that does not exist, so a member cannot discover other
// members' names. The book and the caller must outlive the view.
class CallerView {
 public:
  CallerView(const Book& book, const Caller& caller) : book_(book), caller_(caller) {}

  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  absl::StatusOr<std::vector<AccountLimit>> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<std::vector<CallRecord>> ListCalls(const CallQuery& query) const;
  absl::StatusOr<Decision> CheckOrder(const Order& order) const;

  absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const;
  absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const;
  absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const;
  absl::StatusOr<StressResult> RunStress(const StressQuery& query) const;

  // Succeeds only if `account` is a settlement code that the caller may see.
  absl::Status CheckCode(const AccountId& account) const;
  absl::Status CheckCodeEvenIfClosed(const AccountId& account) const;

 private:
  bool Shows(const AccountId& account) const;
  bool Shows(const CodeView& code) const;
  // Returns a redirection if the caller may see the account on another shard, and otherwise the
  // error for an unknown account.
  absl::Status NotShown(const AccountId& account) const;
  // Fails while a code of the caller's is leaving the shard, since a list could then omit it.
  absl::Status CheckNoneIsMoving() const;
  std::vector<CodeView> MembersCodes() const;

  const Book& book_;
  const Caller& caller_;
};

}  // namespace plimsoll
