#include "plimsoll/server/access/caller_view.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/inquiry/stress.h"

namespace plimsoll {

bool BookView::Shows(const AccountId& account) const {
  const AccountSlot* code = AccountsOf(book_).Find(account).slot;
  return code != nullptr && caller_.Sees(code->id);
}

absl::Status BookView::NotShown(const AccountId& account) const {
  const std::optional<Elsewhere> elsewhere = AccountsOf(book_).FindElsewhere(account);
  return elsewhere && caller_.Sees(elsewhere->code) ? elsewhere->redirect : NoSuchAccount(account);
}

absl::Status BookView::CheckNoneIsMoving() const {
  const std::shared_ptr<const MoveLog> moves = AccountsOf(book_).moves();
  const bool moving =
      std::ranges::any_of(moves->leaving, [&](const auto& one) { return caller_.Sees(one.first); });
  return moving ? absl::UnavailableError("a code is moving between shards; ask again")
                : absl::OkStatus();
}

absl::StatusOr<AccountLimit> BookView::GetLimit(const AccountId& account) const {
  return Shows(account) ? book_.GetLimit(account) : NotShown(account);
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
  return Shows(account) ? AccountsOf(book_).RequireCode(account).status() : NotShown(account);
}

absl::StatusOr<std::vector<AccountLimit>> BookView::ListLimits() const {
  std::vector<AccountLimit> limits;
  if (caller_.token().role != Role::kMember) {
    limits = book_.ListLimits();
  } else {
    for (AccountSlot* code : MembersCodes())
      std::ranges::move(code->Read(std::mem_fn(&Account::Limits)), std::back_inserter(limits));
    std::ranges::sort(limits, {}, &AccountLimit::account);
  }
  PLIMSOLL_TRY(CheckNoneIsMoving());
  return limits;
}

absl::StatusOr<Positions> BookView::ListPositions(const AccountId& account) const {
  return Shows(account) ? book_.ListPositions(account) : NotShown(account);
}

absl::StatusOr<Statement> BookView::GetStatement(const AccountId& account) const {
  return Shows(account) ? book_.GetStatement(account) : NotShown(account);
}

absl::StatusOr<Decision> BookView::CheckOrder(const Order& order) const {
  if (Shows(order.account)) return book_.CheckOrder(order);
  absl::Status missing = NotShown(order.account);
  if (absl::IsUnavailable(missing)) return missing;
  return RefuseUnknown(AccountsOf(book_), order.account);
}

absl::StatusOr<Explanation> BookView::ExplainLimit(const ExplainQuery& query) const {
  return Shows(query.account) ? plimsoll::ExplainLimit(book_, query) : NotShown(query.account);
}

absl::StatusOr<WhatIfResult> BookView::WhatIf(const Basket& basket) const {
  return basket.account.empty() || Shows(basket.account) ? plimsoll::WhatIf(book_, basket)
                                                         : NotShown(basket.account);
}

absl::StatusOr<LargestSize> BookView::FindLargestSize(const SizeQuery& query) const {
  return Shows(query.account) ? plimsoll::FindLargestSize(book_, query) : NotShown(query.account);
}

absl::StatusOr<StressResult> BookView::RunStress(const StressQuery& query) const {
  if (!query.account.empty()) {
    PLIMSOLL_TRY(CheckCode(query.account));
    return plimsoll::RunStress(book_, query);
  }
  absl::StatusOr<StressResult> result = caller_.token().role == Role::kMember
                                            ? StressCodes(book_, MembersCodes(), query.shifts)
                                            : plimsoll::RunStress(book_, query);
  PLIMSOLL_TRY(CheckNoneIsMoving());
  return result;
}

}  // namespace plimsoll
