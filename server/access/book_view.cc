#include "plimsoll/server/access/book_view.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/inquiry/stress.h"

namespace plimsoll {

bool BookView::Shows(const AccountId& account) const {
  const AccountSlot* code = AccountsOf(book_).Find(account).slot;
  return code != nullptr && caller_.Sees(code->id);
}

absl::StatusOr<AccountLimit> BookView::GetLimit(const AccountId& account) const {
  return Shows(account) ? book_.GetLimit(account) : NoSuchAccount(account);
}

std::vector<AccountSlot*> BookView::MembersCodes() const {
  const Token& token = caller_.token();
  std::vector<AccountSlot*> codes;
  for (const AccountId& code : std::set(token.codes.begin(), token.codes.end())) {
    const Route route = AccountsOf(book_).Find(code);
    if (route.slot != nullptr && route.node == kCodeNode) codes.push_back(route.slot);
  }
  return codes;
}

absl::Status BookView::CheckCode(const AccountId& account) const {
  return Shows(account) ? RequireCode(book_, account).status() : NoSuchAccount(account);
}

std::vector<AccountLimit> BookView::ListLimits() const {
  if (caller_.token().role != Role::kMember) return book_.ListLimits();
  std::vector<AccountLimit> limits;
  for (AccountSlot* code : MembersCodes())
    std::ranges::move(code->Read(std::mem_fn(&Account::Limits)), std::back_inserter(limits));
  std::ranges::sort(limits, {}, &AccountLimit::account);
  return limits;
}

absl::StatusOr<Positions> BookView::ListPositions(const AccountId& account) const {
  return Shows(account) ? book_.ListPositions(account) : NoSuchAccount(account);
}

absl::StatusOr<Statement> BookView::GetStatement(const AccountId& account) const {
  return Shows(account) ? book_.GetStatement(account) : NoSuchAccount(account);
}

absl::StatusOr<Decision> BookView::CheckOrder(const Order& order) const {
  return Shows(order.account) ? book_.CheckOrder(order)
                              : RefuseUnknown(AccountsOf(book_), order.account);
}

absl::StatusOr<Explanation> BookView::ExplainLimit(const ExplainQuery& query) const {
  return Shows(query.account) ? plimsoll::ExplainLimit(book_, query) : NoSuchAccount(query.account);
}

absl::StatusOr<WhatIfResult> BookView::WhatIf(const Basket& basket) const {
  return basket.account.empty() || Shows(basket.account) ? plimsoll::WhatIf(book_, basket)
                                                         : NoSuchAccount(basket.account);
}

absl::StatusOr<LargestSize> BookView::FindLargestSize(const SizeQuery& query) const {
  return Shows(query.account) ? plimsoll::FindLargestSize(book_, query)
                              : NoSuchAccount(query.account);
}

absl::StatusOr<StressResult> BookView::RunStress(const StressQuery& query) const {
  if (!query.account.empty()) PLIMSOLL_TRY(CheckCode(query.account));
  if (!query.account.empty() || caller_.token().role != Role::kMember)
    return plimsoll::RunStress(book_, query);
  return StressCodes(book_, MembersCodes(), query.shifts);
}

}  // namespace plimsoll
