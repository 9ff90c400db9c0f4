#include "plimsoll/server/access/book_view.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/book/account_table.h"

namespace plimsoll {

bool BookView::Shows(const AccountId& account) const {
  const AccountSlot* code = AccountsOf(book_).Find(account).slot;
  return code != nullptr && caller_.Sees(code->id);
}

absl::StatusOr<AccountLimit> BookView::GetLimit(const AccountId& account) const {
  return Shows(account) ? book_.GetLimit(account) : NoSuchAccount(account);
}

std::vector<AccountLimit> BookView::ListLimits() const {
  const Token& token = caller_.token();
  if (token.role != Role::kMember) return book_.ListLimits();
  std::vector<AccountLimit> limits;
  for (const AccountId& code : std::set(token.codes.begin(), token.codes.end())) {
    const Route route = AccountsOf(book_).Find(code);
    if (route.slot == nullptr || route.node != kCodeNode) continue;
    std::ranges::move(route.slot->Read(std::mem_fn(&Account::Limits)), std::back_inserter(limits));
  }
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

}  // namespace plimsoll
