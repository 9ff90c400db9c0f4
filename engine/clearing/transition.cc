#include "plimsoll/engine/clearing/transition.h"

#include <algorithm>
#include <atomic>
#include <set>
#include <utility>

#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr int kMostRounds = 20;
// The rounds stop once one prices no more deals than this.
constexpr size_t kLittleWork = 16;

// The calls that `after` has and `before` lacks. Both lists have one code's accounts, by node.
std::vector<MarketPlan::Call> NewCalls(const std::vector<AccountLimit>& before,
                                       const std::vector<AccountLimit>& after) {
  std::vector<MarketPlan::Call> calls;
  for (size_t node = 0; node < after.size(); ++node) {
    const AccountLimit& limit = after[node];
    if (limit.margin_call && !before[node].margin_call && limit.fault.empty())
      calls.push_back({limit.account, "", -limit.limit_without_orders.amount()});
    for (const CashCall& call : limit.cash_calls) {
      if (std::ranges::count(before[node].cash_calls, call.asset, &CashCall::asset) == 0)
        calls.push_back({limit.account, call.asset, call.amount});
    }
  }
  return calls;
}

size_t CountCancelled(const RevaluedCode& code) {
  size_t count = 0;
  for (const RevaluationFact& fact : code.facts) count += fact.cancelled_orders.size();
  return count;
}

// Keeps only the cancelled orders and the condition, for the journal. An update's trade values are
// worked out again wherever it is applied, so they need not be stored.
std::shared_ptr<const RevaluedCode> WithoutValues(const RevaluedCode& code) {
  auto kept =
      std::make_shared<RevaluedCode>(RevaluedCode{.code = code.code, .condition = code.condition});
  for (const RevaluationFact& fact : code.facts)
    kept->facts.push_back({.cancelled_orders = fact.cancelled_orders});
  return kept;
}

}  // namespace

void Transition::CodeTransition::ApplyTo(SettlementCode& code) {
  code.SwapSumsWith(revaluation);
  statements = code.Apply(*revalued, code.market().data().as_of);
}

absl::Status Transition::Prepare(std::shared_ptr<const Market> market) {
  // A code that is between shards would miss the change here, and perhaps on its new shard too.
  if (!book_.moves.Get()->leaving.empty())
    return absl::UnavailableError("the market cannot change while a code is moving between shards");
  market_ = std::move(market);
  const std::shared_ptr<const Market> running = book_.market.Get();
  const std::vector<CodeSlot*> slots = book_.codes.Codes();
  // A standby must take what its primary has accepted, even if it has less memory.
  if (occasion_ != Occasion::kRestore) PLIMSOLL_TRY(book_.memory.AdmitMarket(*market_));
  for (CodeSlot* slot : slots) {
    codes_.push_back(
        std::make_unique<CodeTransition>(*slot, Revaluation(market_, running, occasion_)));
  }
  std::vector<Revaluation*> all;
  all.reserve(codes_.size());
  for (const std::unique_ptr<CodeTransition>& one : codes_) all.push_back(&one->revaluation);
  Revaluation::StartTogether(all, [&](size_t i) {
    CodeTransition& one = *codes_[i];
    std::unique_lock lock(one.slot->mutex);
    one.started_on = ChangedHoldings(one);
    lock.unlock();
    return one.started_on.value_or(Holdings());
  });
  for (int round = 0; round < kMostRounds; ++round) {
    std::atomic<size_t> work = 0;
    ParallelFor(codes_.size(), [&](size_t i) {
      CodeTransition& one = *codes_[i];
      std::optional<Holdings> started_on = std::exchange(one.started_on, std::nullopt);
      std::unique_lock lock(one.slot->mutex);
      std::optional<Holdings> holdings = ChangedHoldings(one);
      lock.unlock();
      if (!holdings) holdings = std::move(started_on);
      if (holdings) work += 1 + CatchUp(one, *holdings, lock);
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
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    // Any call makes a code take up its pending change, if no command has done so yet.
    one->slot->Read([](SettlementCode& /*code*/, Workspace& /*workspace*/) {});
    std::ranges::move(one->statements, std::back_inserter(statements));
  }
  SortByAccount(statements);
  return statements;
}

std::optional<Holdings> Transition::ChangedHoldings(CodeTransition& one) {
  const uint64_t changes = one.slot->changes;
  if (std::exchange(one.changes_seen, changes) == changes) return std::nullopt;
  return one.slot->code->tree().ToHoldings();
}

size_t Transition::CatchUp(CodeTransition& one, const Holdings& holdings,
                           std::unique_lock<std::mutex>& lock) const {
  Revaluation& revaluation = one.revaluation;
  const size_t steps = revaluation.CatchUp(holdings);
  one.revalued = nullptr;
  if (!revaluation.faults().empty()) return 0;
  auto revalued = std::make_shared<RevaluedCode>(revaluation.TakeFacts());
  one.revalued = revalued;
  one.condition_before = holdings.condition;
  if (occasion_ != Occasion::kClearing && !dry_run_) return steps;

  const Amounts closing = ClosingBalances(holdings.balances, revalued->facts.front().lines);
  if (!lock.owns_lock()) lock.lock();
  // The new sums are swapped in just long enough to read their limits.
  SettlementCode& code = *one.slot->code;
  code.SwapSumsWith(revaluation);
  std::vector<AccountLimit> after =
      CodeLimits(code, *code.market().LeaseWorkspace()).AllWith(closing, revalued->condition.fault);
  code.SwapSumsWith(revaluation);
  if (dry_run_)
    one.calls = NewCalls(CodeLimits(code, *code.market().LeaseWorkspace()).All(), after);
  if (occasion_ == Occasion::kClearing) revalued->limits = std::move(after);
  if (dry_run_) one.statements = StatementsOf(*revalued, holdings.balances, market_->data().as_of);
  return steps;
}

absl::Status Transition::Outcome() const {
  RevaluationFaults faults;
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    const RevaluationFaults& own = one->revaluation.faults();
    if (!own.empty()) faults.Add("account " + Quote(one->slot->id.text()), own);
  }
  return faults.ToStatus();
}

std::vector<std::string> Transition::Warnings() const {
  std::vector<std::string> warnings;
  std::vector<std::string> of_orders;
  std::set<std::string> of_markets;
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    const RevaluedCode* code = one->revalued.get();
    if (code == nullptr) continue;
    std::ranges::copy(one->revaluation.warnings(), std::inserter(of_markets, of_markets.end()));
    if (!code->condition.fault.empty()) {
      warnings.push_back(DescribeFault(code->code, code->condition.fault));
    } else if (!one->condition_before.fault.empty()) {
      warnings.push_back(fmt::format("account {} is no longer faulty", Quote(code->code.text())));
    }
    // A clearing's statements name the orders that it cancels.
    if (occasion_ == Occasion::kClearing) continue;
    for (const RevaluationFact& fact : code->facts) {
      for (const OrderId& order : fact.cancelled_orders) {
        of_orders.push_back(fmt::format("account {}: the order {} cannot stand, and is cancelled",
                                        Quote(code->code.text()), Quote(order.text())));
      }
    }
  }
  std::ranges::copy(of_markets, std::back_inserter(warnings));
  std::ranges::move(of_orders, std::back_inserter(warnings));
  return warnings;
}

std::vector<Statement> Transition::PlannedStatements() const {
  std::vector<Statement> statements;
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    if (one->revalued) std::ranges::copy(one->statements, std::back_inserter(statements));
  }
  SortByAccount(statements);
  return statements;
}

std::vector<MarketPlan::Call> Transition::PlannedCalls() const {
  std::vector<MarketPlan::Call> calls;
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    if (one->revalued) std::ranges::copy(one->calls, std::back_inserter(calls));
  }
  std::ranges::stable_sort(calls, {}, &MarketPlan::Call::account);
  return calls;
}

absl::Status Transition::Commit(const std::function<absl::Status()>& commit) {
  std::vector<std::unique_lock<std::mutex>> locks;
  locks.reserve(codes_.size());
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    locks.emplace_back(one->slot->mutex);
    if (const std::optional<Holdings> holdings = ChangedHoldings(*one))
      CatchUp(*one, *holdings, locks.back());
  }
  PLIMSOLL_TRY(Outcome());
  return commit();
}

absl::Status Transition::SwapIn(BookChange change, MarketFact fact) {
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    const std::shared_ptr<const RevaluedCode>& code = one->revalued;
    if (occasion_ == Occasion::kClearing) {
      fact.revalued.push_back(code);
    } else if (code->condition != one->condition_before || CountCancelled(*code) > 0) {
      fact.revalued.push_back(WithoutValues(*code));
    }
  }
  change.market = std::move(fact);
  PLIMSOLL_TRY(book_.Keep(change));
  for (const std::unique_ptr<CodeTransition>& one : codes_) {
    one->slot->pending = one.get();
  }
  book_.market.Set(market_);
  if (change.market->entry) book_.market_log.Add(change.market->id, *change.market->entry);
  return absl::OkStatus();
}

}  // namespace plimsoll
