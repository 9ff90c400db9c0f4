#include "plimsoll/engine/book/queries.h"

#include <algorithm>

#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/core/version.h"
#include "plimsoll/engine/ledger/reconciler.h"

namespace plimsoll {
namespace {

constexpr size_t kMostStatusWarnings = 1'000;

}  // namespace

std::vector<AccountLimit> AllLimits(const BookParts& book) {
  std::vector<AccountLimit> limits;
  for (CodeSlot* slot : book.codes.Codes()) {
    std::vector<AccountLimit> own = slot->Read([](SettlementCode& code, Workspace& workspace) {
      return CodeLimits(code, workspace).All();
    });
    std::ranges::move(own, std::back_inserter(limits));
  }
  std::ranges::sort(limits, {}, &AccountLimit::account);
  return limits;
}

BookStatus StatusOf(const BookParts& book) {
  const std::shared_ptr<const Market> market = book.market.Get();
  BookStatus status{.version = std::string(Version()),
                    .instruction_set = std::string(InstructionSet()),
                    .as_of = market->data().as_of,
                    .base_currency = market->data().currencies.front().name,
                    .warnings = market->scenarios().warnings,
                    .market_version = market->version()};
  for (const Segment& segment : market->layout().segments) status.scenarios += segment.count;
  for (CodeSlot* slot : book.codes.Codes()) {
    slot->Read([&](const SettlementCode& code, Workspace& /*workspace*/) {
      const AccountTree& tree = code.tree();
      if (tree.faulty() && status.warnings.size() < kMostStatusWarnings)
        status.warnings.push_back(DescribeFault(slot->id, tree.condition().fault));
      status.accounts += tree.size();
      status.open_orders += tree.open_orders();
      for (Node node = 0; node < tree.size(); ++node)
        status.trades += tree.ledger(node).held_trades();
    });
  }
  return status;
}

Reconciliation ReconcileBook(BookParts& book) {
  // The holdings point into the ledgers. While this lock is held, no ledger is replaced or pruned.
  const auto structure = book.LockStructure();
  const std::shared_ptr<const Market> market = book.market.Get();
  Reconciler reconciler;
  for (CodeSlot* slot : book.codes.Codes()) {
    Holdings holdings;
    slot->Read([&](const SettlementCode& code, Workspace& /*workspace*/) {
      holdings = code.tree().ToHoldings();
    });
    reconciler.Add(holdings, *market);
  }
  return reconciler.Finish(market->data().as_of, market->version());
}

absl::StatusOr<Statement> LatestStatement(const BookParts& book, const AccountId& account) {
  PLIMSOLL_TRY(RequireAccount(book, account).status());
  const std::shared_ptr<const std::vector<Statement>> all = book.statements.Get();
  const auto found = std::ranges::lower_bound(
      *all, account, {},
      [](const Statement& one) -> const AccountId& { return one.limit.account; });
  if (found != all->end() && found->limit.account == account) return *found;
  return absl::NotFoundError(
      fmt::format("account: {} has been through no clearing", Quote(account.text())));
}

}  // namespace plimsoll
