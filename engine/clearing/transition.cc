#include "plimsoll/engine/clearing/transition.h"

#include <algorithm>
#include <atomic>
#include <iterator>
#include <set>

#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr int kMostRounds = 6;
// The rounds stop once one prices no more deals than this.
constexpr size_t kLittleWork = 16;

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

absl::Status Transition::Prepare(std::shared_ptr<const Market> market, bool sums_are_stale) {
  // A code that is between shards would miss the change here, and perhaps on its new shard too.
  if (!book_.moves.Get()->leaving.empty())
    return absl::UnavailableError("the market cannot change while a code is moving between shards");
  terms_.running = book_.market.Get();
  terms_.next = std::move(market);
  terms_.note = [this](const CodeTransition& one) {
    const std::scoped_lock lock(noted_mutex_);
    noted_.emplace(one.slot().id, &one);
  };
  // A standby must take what its primary has accepted, even if it has less memory.
  if (terms_.occasion != Occasion::kRestore) PLIMSOLL_TRY(book_.memory.AdmitMarket(*terms_.next));
  if (terms_.next->SharesVectorsWith(*terms_.running) && !terms_.dry_run && !sums_are_stale)
    terms_.price_moves.emplace(*terms_.running, *terms_.next);
  for (CodeSlot* slot : terms_.price_moves ? book_.codes.UnsortedCodes() : book_.codes.Codes())
    codes_.emplace_back(*slot, terms_);
  return terms_.price_moves ? absl::OkStatus() : RunRounds();
}

absl::Status Transition::RunRounds() {
  std::vector<Revaluation*> all;
  all.reserve(codes_.size());
  for (CodeTransition& one : codes_) {
    one.BeginRound();
    all.push_back(&one.whole()->revaluation);
  }
  Revaluation::StartTogether(
      all, [&](size_t i) { return codes_[i].whole()->of_round.value_or(Holdings()); });

  for (int round = 0; round < kMostRounds; ++round) {
    std::atomic<size_t> work = 0;
    for (CodeTransition& one : codes_) one.BeginRound();
    ParallelFor(codes_.size(), [&](size_t i) { work += codes_[i].RunRound(); });
    for (CodeTransition& one : codes_) one.EndRound();
    PLIMSOLL_TRY(Outcome());
    // The first round is long whatever it finds, so the codes have traded meanwhile.
    if (round > 0 && work <= kLittleWork) break;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Statement>> Transition::Finish(
    const std::function<absl::Status()>& commit) {
  std::vector<PendingChange*> parts;
  parts.reserve(codes_.size());
  for (CodeTransition& one : codes_) parts.push_back(&one);
  joint_.Enlist(std::move(parts));
  absl::Status committed = Outcome();
  if (committed.ok()) committed = commit();
  joint_.Finish();
  PLIMSOLL_TRY(committed);

  std::vector<Statement> statements;
  for (const CodeTransition& one : codes_) {
    // The next change of market could end a call that this one has caused.
    if (one.ChangesSums() && book_.calls.is_running()) one.slot().ReviewCalls();
    if (one.whole() != nullptr)
      std::ranges::move(one.whole()->statements, std::back_inserter(statements));
  }
  SortByAccount(statements);
  return statements;
}

absl::Status Transition::Outcome() const {
  RevaluationFaults faults;
  for (const auto& [id, one] : noted_) {
    const RevaluationFaults& own = one->whole()->revaluation.faults();
    if (!own.empty()) faults.Add("account " + Quote(id.text()), own);
  }
  return faults.ToStatus();
}

std::vector<std::string> Transition::Warnings() const {
  std::vector<std::string> warnings;
  std::vector<std::string> of_orders;
  std::set<std::string> of_markets;
  for (const auto& [id, one] : noted_) {
    const CodeTransition::Whole& whole = *one->whole();
    const RevaluedCode* code = whole.revalued.get();
    if (code == nullptr) continue;
    std::ranges::copy(whole.revaluation.warnings(), std::inserter(of_markets, of_markets.end()));
    if (!code->condition.fault.empty()) {
      warnings.push_back(DescribeFault(id, code->condition.fault));
    } else if (!whole.condition_before.fault.empty()) {
      warnings.push_back(fmt::format("account {} is no longer faulty", Quote(id.text())));
    }
    // A clearing's statements name the orders that it cancels.
    if (terms_.occasion == Occasion::kClearing) continue;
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
  for (const CodeTransition& one : codes_) {
    if (one.whole()->revalued)
      std::ranges::copy(one.whole()->statements, std::back_inserter(statements));
  }
  SortByAccount(statements);
  return statements;
}

std::vector<MarketPlan::Call> Transition::PlannedCalls() const {
  std::vector<MarketPlan::Call> calls;
  for (const CodeTransition& one : codes_) {
    if (one.whole()->revalued) std::ranges::copy(one.whole()->calls, std::back_inserter(calls));
  }
  std::ranges::stable_sort(calls, {}, &MarketPlan::Call::account);
  return calls;
}

absl::Status Transition::SwapIn(BookChange change, MarketFact fact) {
  if (terms_.occasion == Occasion::kClearing) {
    for (const CodeTransition& one : codes_) fact.revalued.push_back(one.whole()->revalued);
  } else {
    for (const auto& [id, one] : noted_) {
      if (one->ChangesFacts()) fact.revalued.push_back(WithoutValues(*one->whole()->revalued));
    }
  }
  change.market = std::move(fact);
  PLIMSOLL_TRY(book_.Keep(change));
  if (change.SetsPrices()) book_.priced_at = began_;
  book_.market.Set(terms_.next, [&] { joint_.Commit(); });
  if (change.market->entry) book_.market_log.Add(change.market->id, *change.market->entry);
  return absl::OkStatus();
}

}  // namespace plimsoll
