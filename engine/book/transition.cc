#include "plimsoll/engine/book/transition.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr int kMostRounds = 20;
constexpr size_t kLittleWork = 16;  // positions

}  // namespace

absl::Status Transition::Prepare(std::shared_ptr<const Market> market) {
  // A code on its way would miss the change here, and perhaps at its new place too.
  if (!accounts_.moves()->leaving.empty())
    return absl::UnavailableError("the market cannot change while a code is moving between shards");
  market_ = std::move(market);
  const std::shared_ptr<const Market> running = accounts_.market();
  const std::vector<AccountSlot*> slots = accounts_.Codes();
  PLIMSOLL_TRY(accounts_.CheckMemory(slots.size(), *market_));
  for (AccountSlot* slot : slots) {
    followers_.push_back(
        std::make_unique<Follower>(Follower{slot, {Revaluation(market_, running, clears_)}}));
  }
  std::vector<Revaluation*> all;
  all.reserve(followers_.size());
  for (const std::unique_ptr<Follower>& follower : followers_)
    all.push_back(&follower->handover.revaluation);
  Revaluation::StartTogether(all, [&](size_t i) {
    const std::scoped_lock lock(slots[i]->mutex);
    return slots[i]->account->tree().ToHoldings();
  });
  for (int round = 0; round < kMostRounds; ++round) {
    std::atomic<size_t> work = 0;
    ParallelFor(followers_.size(), [&](size_t i) {
      Follower& follower = *followers_[i];
      std::unique_lock lock(follower.slot->mutex);
      const std::optional<Holdings> holdings = News(follower);
      lock.unlock();
      if (holdings) work += 1 + CatchUp(follower, *holdings, lock);
    });
    PLIMSOLL_TRY(Outcome());
    if (work <= kLittleWork) break;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Statement>> Transition::Finish(
    const std::function<absl::Status()>& commit) {
  PLIMSOLL_TRY(Commit(commit));
  std::vector<Statement> statements;
  for (const std::unique_ptr<Follower>& follower : followers_) {
    follower->slot->Read([](Account& /*account*/, Workspace& /*workspace*/) {});
    std::ranges::move(follower->handover.statements, std::back_inserter(statements));
  }
  SortByAccount(statements);
  return statements;
}

std::optional<Holdings> Transition::News(Follower& follower) {
  const uint64_t changes = follower.slot->changes;
  if (std::exchange(follower.changes_seen, changes) == changes) return std::nullopt;
  return follower.slot->account->tree().ToHoldings();
}

size_t Transition::CatchUp(Follower& follower, const Holdings& holdings,
                           std::unique_lock<std::mutex>& lock) const {
  Revaluation& revaluation = follower.handover.revaluation;
  const absl::StatusOr<size_t> steps = revaluation.CatchUp(holdings);
  follower.outcome = steps.status();
  if (!steps.ok()) return 0;
  auto revalued = std::make_shared<RevaluedCode>(RevaluedCode{revaluation.TakeFacts()});
  follower.handover.revalued = revalued;
  if (clears_) {
    if (!lock.owns_lock()) lock.lock();
    revalued->limits = follower.slot->account->LimitsAfter(revaluation);
  }
  return *steps;
}

absl::Status Transition::Outcome() const {
  Faults faults;
  for (const std::unique_ptr<Follower>& follower : followers_) {
    if (follower->outcome.ok()) continue;
    faults.Add(At("account " + Quote(follower->slot->id.text()), follower->outcome));
  }
  return faults.ToStatus();
}

absl::Status Transition::Commit(const std::function<absl::Status()>& commit) {
  std::vector<std::unique_lock<std::mutex>> locks;
  locks.reserve(followers_.size());
  for (const std::unique_ptr<Follower>& follower : followers_) {
    locks.emplace_back(follower->slot->mutex);
    if (const std::optional<Holdings> holdings = News(*follower))
      CatchUp(*follower, *holdings, locks.back());
  }
  PLIMSOLL_TRY(Outcome());
  return commit();
}

absl::Status Transition::SwapIn(BookChange change, MarketFact fact) {
  for (const std::unique_ptr<Follower>& follower : followers_) {
    if (clears_) fact.cleared.push_back(follower->handover.revalued);
  }
  change.market = std::move(fact);
  PLIMSOLL_TRY(accounts_.Keep(change));
  for (const std::unique_ptr<Follower>& follower : followers_) {
    follower->slot->handover = &follower->handover;
  }
  accounts_.SetMarket(market_);
  if (change.market->entry) accounts_.log().Add(change.market->id, *change.market->entry);
  return absl::OkStatus();
}

}  // namespace plimsoll
