#include "plimsoll/engine/inquiry/code_holdings.h"

namespace plimsoll {

CodeHoldings::CodeHoldings(const Account& account) : market(account.shared_market()) {
  Holdings holdings = account.tree().ToHoldings();
  balances = std::move(holdings.balances);
  deals.reserve(holdings.positions.size());
  const auto copy = [&](Node node, const std::vector<Position>& positions) {
    for (const Position& position : positions) {
      deals.push_back({position.is_order ? HoldingKind::kOrder : HoldingKind::kTrade, node,
                       *position.id, *position.deal, position.strike});
    }
  };
  copy(kCodeNode, holdings.positions);
  for (ExchangeHoldings& member : holdings.accounts) {
    copy(static_cast<Node>(members.size()), member.positions);
    members.push_back({std::move(member.account), member.seat, std::move(member.listed)});
  }
}

absl::Status CheckNotFaulty(const Account& account) {
  const AccountTree& tree = account.tree();
  if (!tree.faulty()) return absl::OkStatus();
  return absl::FailedPreconditionError(DescribeFault(tree.id(kCodeNode), tree.condition().fault));
}

absl::StatusOr<Account> ExcerptOf(AccountSlot& code, const std::map<AccountId, Wanted>& wanted) {
  return code.Read([&](const Account& held, Workspace& /*workspace*/) -> absl::StatusOr<Account> {
    PLIMSOLL_TRY(CheckNotFaulty(held));
    return held.Excerpt(wanted);
  });
}

absl::Status CheckDeal(const Book& book, const Deal& deal) {
  const std::shared_ptr<const Market> market = AccountsOf(book).market();
  Strike strike;
  return Tradable::OfNew(*market, {}, deal, DealRole::kTrade, *market->LeaseWorkspace(), strike)
      .status();
}

}  // namespace plimsoll
