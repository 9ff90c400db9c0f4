#include "plimsoll/engine/clearing/price_ticks.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "plimsoll/engine/clearing/market_review.h"
#include "plimsoll/engine/clearing/next_market.h"
#include "plimsoll/engine/clearing/transition.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr size_t kMostTickWarnings = 200;

// The market that some values lead to, if nothing speaks against them.
struct PlannedTicks {
  MarketDefinition definition;
  MarketRecord record;
  // This is already built if it can share the running one's scenario vectors.
  std::shared_ptr<const Market> market;
  std::vector<std::string> warnings;
};

// One batch of a feed's values, from its plan to its commit.
class TickSession {
 public:
  explicit TickSession(BookParts& book) : book_(book), running_(book.market.Get()) {}

  absl::StatusOr<PricesResult> Run(NamedValues values) {
    result_.market_version = running_->version();
    const auto drop_refused = [&] {
      return std::erase_if(
                 values, [&](const auto& one) { return result_.refused.contains(one.first); }) > 0;
    };
    for (const auto& [name, value] : values) {
      if (name.starts_with(kIndexPrefix))
        result_.refused[name] = "is a fixing, which only an update can set";
    }
    drop_refused();
    absl::StatusOr<PlannedTicks> planned = Plan(values);
    if (drop_refused()) planned = Plan(values);
    if (!planned.ok()) {
      RefuseBadOnes(values, planned.status());
      if (drop_refused()) planned = Plan(values);
    }
    const absl::Status committed =
        planned.ok() && !values.empty() ? Commit(*std::move(planned)) : planned.status();
    if (absl::IsUnavailable(committed)) return committed;
    if (!committed.ok()) {
      for (const auto& [name, value] : values) result_.refused[name] = MessageOf(committed);
    }
    return std::move(result_);
  }

 private:
  // It refuses at once each value that cannot even be set.
  absl::StatusOr<PlannedTicks> Plan(const NamedValues& values) {
    PLIMSOLL_ASSIGN(PlannedMarket next, NextMarket(*running_, book_.market_log, nullptr,
                                                   {.values = values}, SessionKind::kIntraday));
    for (const auto& [name, fault] : next.unset) result_.refused[name] = MessageOf(fault);
    PLIMSOLL_TRY(next.faults);
    MarketReview review = ReviewMarket(*running_, next.definition, next.KeepsVectors());
    if (!review.refusals.empty()) {
      return absl::FailedPreconditionError("controls: " + review.refusals.front() +
                                           ". If it is right, force it with an update");
    }
    PlannedTicks planned{.warnings = std::move(review.warnings)};
    std::ranges::move(next.warnings, std::back_inserter(planned.warnings));
    if (next.KeepsVectors()) {
      PLIMSOLL_ASSIGN(planned.market, running_->WithPrices(std::move(next.definition)));
    } else {
      planned.definition = std::move(next.definition);
    }
    if (next.changed) planned.record = *std::move(next.changed);
    return planned;
  }

  // Halves the values, which together have this fault, until it has the single ones to blame.
  void RefuseBadOnes(const NamedValues& values, const absl::Status& fault) {
    if (values.size() <= 1) {
      for (const auto& [name, value] : values) result_.refused[name] = MessageOf(fault);
      return;
    }
    const auto middle = std::next(values.begin(), std::ssize(values) / 2);
    for (const NamedValues& half :
         {NamedValues(values.begin(), middle), NamedValues(middle, values.end())}) {
      if (const absl::Status status = Plan(half).status(); !status.ok())
        RefuseBadOnes(half, status);
    }
  }

  absl::Status Commit(PlannedTicks planned) {
    Transition transition(book_, Occasion::kUpdate);
    absl::Status prepared;
    if (planned.market != nullptr) {
      prepared = transition.Prepare(planned.market);
    } else {
      RunInBackground([&] { prepared = Rebuild(planned, transition); });
    }
    PLIMSOLL_TRY(prepared);
    PLIMSOLL_TRY(
        transition
            .Finish([&] { return transition.SwapIn({}, {.market = std::move(planned.record)}); })
            .status());
    result_.market_version = planned.market->version();
    result_.warnings = transition.Warnings();
    std::ranges::move(planned.warnings, std::back_inserter(result_.warnings));
    result_.warnings.resize(std::min(result_.warnings.size(), kMostTickWarnings));
    return absl::OkStatus();
  }

  absl::Status Rebuild(PlannedTicks& planned, Transition& transition) const {
    const bool of_values = std::holds_alternative<ChangedValues>(planned.record);
    PLIMSOLL_ASSIGN(planned.market, of_values ? running_->WithValues(std::move(planned.definition))
                                              : Market::Build(std::move(planned.definition)));
    if (!of_values) planned.record = DefinitionOf(planned.market);
    return transition.Prepare(planned.market);
  }

  BookParts& book_;
  const std::shared_ptr<const Market> running_;
  PricesResult result_;
};

}  // namespace

absl::StatusOr<PricesResult> SetPrices(BookParts& book, const NamedValues& values) {
  const auto structure = book.LockStructure();
  return TickSession(book).Run(values);
}

}  // namespace plimsoll
