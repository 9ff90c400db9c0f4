#include "plimsoll/engine/inquiry/code_holdings.h"

namespace plimsoll {

CodeHoldings::CodeHoldings(const SettlementCode& code) : market(code.shared_market()) {
  Holdings holdings = code.tree().ToHoldings();
  balances = std::move(holdings.balances);
  deals.reserve(holdings.accounts.front().deals.size());
  for (AccountHoldings& account : holdings.accounts) {
    const auto node = static_cast<Node>(members.size());
    for (const HeldDeal& held : account.deals)
      deals.push_back({held.held_as(), node, *held.id, *held.deal, held.resolved});
    members.push_back(
        {std::move(account.account), account.subaccount, std::move(account.positions)});
  }
}

absl::Status CheckNotFaulty(const SettlementCode& code) {
  const AccountTree& tree = code.tree();
  if (!tree.faulty()) return absl::OkStatus();
  return absl::FailedPreconditionError(DescribeFault(tree.id(kCodeNode), tree.condition().fault));
}

absl::StatusOr<SettlementCode> ExcerptOf(const CodeView& code,
                                         const std::map<AccountId, Wanted>& wanted) {
  return code.Read([&](const SettlementCode& held) -> absl::StatusOr<SettlementCode> {
    PLIMSOLL_TRY(CheckNotFaulty(held));
    return held.Excerpt(wanted);
  });
}

absl::Status CheckDeal(const Book& book, const Deal& deal) {
  const std::shared_ptr<const Market> market = BookView(book).market();
  const Market::WorkspaceLease workspace = market->LeaseWorkspace();
  PLIMSOLL_ASSIGN(const CompleteDeal complete, Complete(*market, deal, *workspace));
  ResolvedTerms resolved;
  return PricedDeal::OfNew(*market, {}, complete, HeldAs::kTrade, *workspace, resolved).status();
}

}  // namespace plimsoll
