#include "plimsoll/engine/inquiry/code_holdings.h"

namespace plimsoll {

CodeHoldings::CodeHoldings(const SettlementCode& account) : market(account.shared_market()) {
  Holdings holdings = account.tree().ToHoldings();
  balances = std::move(holdings.balances);
  deals.reserve(holdings.positions.size());
  const auto copy = [&](Node node, const std::vector<HeldDeal>& positions) {
    for (const HeldDeal& position : positions) {
      deals.push_back({position.is_order ? HoldingKind::kOrder : HoldingKind::kTrade, node,
                       *position.id, *position.deal, position.resolved});
    }
  };
  copy(kCodeNode, holdings.positions);
  for (ExchangeHoldings& member : holdings.accounts) {
    copy(static_cast<Node>(members.size()), member.positions);
    members.push_back({std::move(member.account), member.subaccount, std::move(member.listed)});
  }
}

absl::Status CheckNotFaulty(const SettlementCode& account) {
  const AccountTree& tree = account.tree();
  if (!tree.faulty()) return absl::OkStatus();
  return absl::FailedPreconditionError(DescribeFault(tree.id(kCodeNode), tree.condition().fault));
}

absl::StatusOr<SettlementCode> ExcerptOf(AccountSlot& code,
                                         const std::map<AccountId, Wanted>& wanted) {
  return code.Read(
      [&](const SettlementCode& held, Workspace& /*workspace*/) -> absl::StatusOr<SettlementCode> {
        PLIMSOLL_TRY(CheckNotFaulty(held));
        return held.Excerpt(wanted);
      });
}

absl::Status CheckDeal(const Book& book, const Deal& deal) {
  const std::shared_ptr<const Market> market = AccountsOf(book).market();
  ResolvedTerms resolved;
  return Tradable::OfNew(*market, {}, deal, DealRole::kTrade, *market->LeaseWorkspace(), resolved)
      .status();
}

}  // namespace plimsoll
