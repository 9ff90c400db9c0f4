#include "plimsoll/engine/accounts/account_terms.h"

#include "plimsoll/engine/limit/portfolio_revaluation.h"

namespace plimsoll {

absl::StatusOr<bool> SetAccountTerms(SettlementCode& code, const AccountTerms& terms,
                                     Workspace& workspace) {
  const AccountTree& tree = code.tree();
  const std::optional<Node> known = tree.Find(terms.account);
  const AccountTerms after = tree.TermsAfter(terms);
  if (known && !tree.terms(*known).closed && tree.TermsOf(*known) == after) return false;
  if (const std::optional<Node> parent = tree.Find(terms.parent);
      parent && !terms.parent.empty() && tree.terms(*parent).closed)
    return absl::NotFoundError(
        fmt::format("parent: {} has been closed", Quote(terms.parent.text())));
  PLIMSOLL_TRY(CheckGroupHasMember(after));
  std::optional<PortfolioRevaluation> rebuilt;
  if (known && tree.terms(*known).subaccount.price_advantage != after.price_advantage &&
      !tree.faulty()) {
    // Price advantage changes what the section's positions and orders add, so the sums are rebuilt.
    Holdings holdings = tree.ToHoldings();
    holdings.accounts[*known].subaccount.price_advantage = after.price_advantage;
    RevaluationReport report;
    rebuilt.emplace(code.market(), &code.market(), Occasion::kRestore);
    rebuilt->PutTrades(holdings.accounts, workspace, report);
    rebuilt->PutBalances(holdings.balances, report);
    rebuilt->PutOrders(holdings.accounts, workspace, report);
    PLIMSOLL_TRY(report.faults.ToStatus());
  }
  PLIMSOLL_TRY(code.Record(terms));
  if (rebuilt) rebuilt->SwapWith(code.portfolio());
  return true;
}

}  // namespace plimsoll
