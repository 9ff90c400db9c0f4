// Moves a book to a new market while checks go on.
//
// Every account is revalued beside its running self, and caught up until little is left. Then all
// the locks are taken for the last of it. Nothing can fail after that, so each account is handed
// its revaluation, and takes it up before its next command.

#include <atomic>
#include <utility>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/book/id_rules.h"
#include "plimsoll/engine/book/next_market.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr int kMostRounds = 20;
constexpr size_t kLittleWork = 16;  // positions

class Transition {
 public:
  Transition(AccountTable& accounts, Session session) : accounts_(accounts), session_(session) {}

  absl::StatusOr<std::vector<Statement>> Run(MarketDefinition definition) {
    absl::Status prepared;
    RunInBackground([&] { prepared = Prepare(std::move(definition)); });
    PLIMSOLL_TRY(prepared);
    PLIMSOLL_TRY(Commit());
    std::vector<Statement> statements;
    for (const std::unique_ptr<Follower>& follower : followers_) {
      follower->slot->Read([](Account& /*account*/, Workspace& /*workspace*/) {});
      if (session_ == Session::kClearing)
        statements.push_back(std::move(follower->handover.statement));
    }
    return statements;
  }

 private:
  struct Follower {
    AccountSlot* slot;
    Handover handover;
    std::optional<uint64_t> changes_seen;
    absl::Status outcome;
  };

  absl::Status Prepare(MarketDefinition definition) {
    const Date since = accounts_.market()->data().as_of;
    PLIMSOLL_ASSIGN(market_, Market::Build(std::move(definition)));
    const std::vector<AccountSlot*> slots = accounts_.All();
    PLIMSOLL_TRY(accounts_.CheckMemory(slots.size(), *market_));
    for (AccountSlot* slot : slots) {
      followers_.push_back(std::make_unique<Follower>(
          Follower{slot,
                   {Revaluation(market_, session_ == Session::kClearing ? std::optional(since)
                                                                        : std::nullopt)}}));
    }
    for (int round = 0; round < kMostRounds; ++round) {
      std::atomic<size_t> work = 0;
      ParallelFor(followers_.size(), [&](size_t i) {
        Follower& follower = *followers_[i];
        std::unique_lock lock(follower.slot->mutex);
        const std::optional<Holdings> holdings = News(follower);
        lock.unlock();
        if (!holdings) return;
        follower.outcome = follower.handover.revaluation.CatchUp(*holdings);
        work += 1 + follower.handover.revaluation.last_work();
      });
      PLIMSOLL_TRY(Outcome());
      if (work <= kLittleWork) break;
    }
    return absl::OkStatus();
  }

  // Needs the account's lock. Empty if it has not changed.
  static std::optional<Holdings> News(Follower& follower) {
    if (std::exchange(follower.changes_seen, follower.slot->changes) == follower.slot->changes)
      return std::nullopt;
    return follower.slot->account->ledger().ToHoldings();
  }

  absl::Status Outcome() const {
    Faults faults;
    for (const std::unique_ptr<Follower>& follower : followers_) {
      if (!follower->outcome.ok())
        faults.Add(At("account " + Quote(follower->slot->id.text()), follower->outcome));
    }
    return faults.ToStatus();
  }

  absl::Status Commit() {
    std::vector<std::unique_lock<std::mutex>> locks;
    locks.reserve(followers_.size());
    for (const std::unique_ptr<Follower>& follower : followers_) {
      locks.emplace_back(follower->slot->mutex);
      if (const std::optional<Holdings> holdings = News(*follower)) {
        follower->outcome = follower->handover.revaluation.CatchUp(*holdings);
      }
    }
    PLIMSOLL_TRY(Outcome());
    for (const std::unique_ptr<Follower>& follower : followers_)
      follower->slot->handover = &follower->handover;
    accounts_.SetMarket(market_);
    return absl::OkStatus();
  }

  AccountTable& accounts_;
  const Session session_;
  std::shared_ptr<const Market> market_;
  std::vector<std::unique_ptr<Follower>> followers_;
};

std::string_view Difference(const MarketLog::Entry& before, const MarketLog::Entry& now) {
  if (before.clearing != now.clearing) return "id";
  if (before.fingerprint != now.fingerprint) return "market";
  if (before.change.as_of != now.change.as_of) return "as_of";
  return before.change.values != now.change.values ? "values" : "";
}

absl::StatusOr<ClearingResult> ChangeMarket(AccountTable& accounts, const MarketChange& change,
                                            const MarketDefinition* given, Session session) {
  const auto structure = accounts.LockStructure();
  const std::shared_ptr<const Market> running = accounts.market();
  MarketLog::Entry entry{change,
                         given != nullptr ? std::optional(given->fingerprint) : std::nullopt,
                         session == Session::kClearing};
  RequestId id = change.id;
  if (id.empty() && entry.clearing) {
    id = RequestId(
        change.as_of.value_or(given != nullptr ? given->data.as_of : running->data().as_of)
            .ToString());
  }
  PLIMSOLL_TRY(CheckId("id", id.text()));

  MarketLog& log = accounts.log();
  if (const auto before = log.entries.find(id); before != log.entries.end()) {
    PLIMSOLL_TRY(CheckRetry(id.text(), Difference(before->second, entry)));
    ClearingResult result{before->second.result};
    result.market.repeated = true;
    if (log.last_clearing == id) result.statements = *accounts.statements();
    return result;
  }

  PLIMSOLL_ASSIGN(MarketDefinition next, NextMarket(*running, given, change, session));
  PLIMSOLL_ASSIGN(std::vector<Statement> statements,
                  Transition(accounts, session).Run(std::move(next)));
  const std::shared_ptr<const Market> market = accounts.market();
  entry.result = {market->version(), market->data().as_of, market->scenarios().warnings};
  if (const auto warning = WarningOfOldValues(market->data(), running->data().as_of))
    entry.result.warnings.push_back(*warning);
  log.entries.emplace(id, entry);
  if (entry.clearing) {
    log.last_clearing = id;
    accounts.SetStatements(std::make_shared<std::vector<Statement>>(statements));
  }
  return ClearingResult{entry.result, std::move(statements)};
}

}  // namespace

absl::StatusOr<MarketResult> Book::UpdateMarket(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  PLIMSOLL_ASSIGN(ClearingResult result,
                  ChangeMarket(*accounts_, change, definition.get(), Session::kIntraday));
  return std::move(result.market);
}

absl::StatusOr<ClearingResult> Book::RunClearing(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  return ChangeMarket(*accounts_, change, definition.get(), Session::kClearing);
}

}  // namespace plimsoll
