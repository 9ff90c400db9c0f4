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
      return CodeLimits(code, workspace).OfOpenAccounts();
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
  if (const PriceClock::time_point priced_at = book.priced_at;
      priced_at != PriceClock::time_point()) {
    const auto age = std::chrono::floor<std::chrono::milliseconds>(PriceClock::now() - priced_at);
    status.prices_age_milliseconds = std::max<int64_t>(0, age.count());
  }
  for (const Segment& segment : market->layout().segments) status.scenarios += segment.count;
  for (CodeSlot* slot : book.codes.Codes()) {
    slot->Read([&](const SettlementCode& code, Workspace& /*workspace*/) {
      const AccountTree& tree = code.tree();
      if (tree.faulty() && status.warnings.size() < kMostStatusWarnings)
        status.warnings.push_back(DescribeFault(slot->id, tree.condition().fault));
      status.open_orders += tree.open_orders();
      for (Node node = 0; node < tree.size(); ++node) {
        status.accounts += tree.terms(node).closed ? 0 : 1;
        status.trades += tree.ledger(node).held_trades();
      }
    });
  }
  return status;
}

Reconciliation ReconcileBook(BookParts& book) {
  const auto structure = book.LockStructure();
  const std::shared_ptr<const Market> market = book.market.Get();
  Reconciler reconciler;
  for (CodeSlot* slot : book.codes.Codes()) {
    CodeLock lock(slot->mutex);
    const Holdings holdings = slot->code->tree().ToHoldings();
    slot->is_lent = true;
    lock.unlock();
    reconciler.Add(holdings, *market);
    lock.lock();
    slot->is_lent = false;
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
