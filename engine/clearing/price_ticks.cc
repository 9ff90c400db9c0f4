#include "plimsoll/engine/clearing/price_ticks.h"

#include <algorithm>
#include <iterator>
#include <ranges>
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
  MarketRecord record;  // This stays a null definition if the journal needs the whole market.
  // This is already built if it can share the running one's scenario vectors.
  std::shared_ptr<const Market> market;
  std::vector<std::string> warnings;
};

// Says why a tick may not set this value, or is empty if it may.
std::string RefusalOf(const std::string& name, const PlannedMarket& next) {
  const auto found = next.set_as.find(name);
  if (found == next.set_as.end()) return "has been settled for good, and keeps its last price";
  const absl::StatusOr<std::string>& set = found->second;
  if (!set.ok()) return std::string(MessageOf(set.status()));
  // Folding goes by name, so under two spellings the older of two values could win.
  return *set == name ? "" : fmt::format("must be spelled as the market spells it, {}", *set);
}

absl::Status BeyondControls(const std::string& refusal) {
  return absl::FailedPreconditionError("controls: " + refusal +
                                       ". If it is right, force it with an update");
}

// A new price ends a widening or a shift, and so lowers margins that somebody chose to raise.
void WarnOfEndedBounds(const MarketData& before, const MarketData& after,
                       std::vector<std::string>& warnings) {
  for (size_t i = 0; i < before.listed.futures.size(); ++i) {
    const Future& future = after.listed.futures.at(i);
    if (future.widenings.size() < before.listed.futures[i].widenings.size())
      warnings.push_back(fmt::format("the new price of {} ends its widening", future.name));
  }
  for (size_t i = 0; i < before.commodities.size(); ++i) {
    const Commodity& commodity = after.commodities.at(i);
    if (commodity.shifts.size() < before.commodities[i].shifts.size())
      warnings.push_back(fmt::format("the new price of {} ends its shifts", commodity.name));
  }
}

// One batch of a feed's values, from its plan to its commit.
class TickSession {
 public:
  explicit TickSession(BookParts& book) : book_(book), running_(book.market.Get()) {}

  absl::StatusOr<PricesResult> Run(NamedValues values) {
    result_.market_version = running_->version();
    for (const auto& [name, value] : values) {
      if (name.starts_with(kIndexPrefix))
        result_.refused[name] = "is a fixing, which only an update can set";
    }
    absl::Status applied = Apply(values);
    if (absl::IsUnavailable(applied)) return applied;
    // Some faults show only once the scenarios are built, which the exchanges' prices do not need.
    if (!applied.ok() && !std::ranges::all_of(std::views::keys(values), IsExchangePrice)) {
      for (const auto& [name, value] : values) {
        if (!IsExchangePrice(name)) result_.refused[name] = MessageOf(applied);
      }
      applied = Apply(values);
      if (absl::IsUnavailable(applied)) return applied;
    }
    if (!applied.ok()) {
      for (const auto& [name, value] : values) result_.refused[name] = MessageOf(applied);
    }
    return std::move(result_);
  }

 private:
  // Takes the refused values out, and commits the rest.
  absl::Status Apply(NamedValues& values) {
    const auto drop_refused = [&] {
      return std::erase_if(
                 values, [&](const auto& one) { return result_.refused.contains(one.first); }) > 0;
    };
    drop_refused();
    absl::StatusOr<PlannedTicks> planned = Plan(values);
    while (drop_refused()) planned = Plan(values);
    if (!planned.ok()) {
      RefuseBadOnes(values, planned.status());
      if (drop_refused()) planned = Plan(values);
    }
    return planned.ok() && !values.empty() ? Commit(*std::move(planned)) : planned.status();
  }

  // It refuses at once each value that cannot be set, or that moves beyond the controls.
  absl::StatusOr<PlannedTicks> Plan(const NamedValues& values) {
    PLIMSOLL_ASSIGN(PlannedMarket next, NextMarket(*running_, book_.market_log, nullptr,
                                                   {.values = values}, SessionKind::kIntraday));
    for (const auto& [name, value] : values) {
      if (std::string refusal = RefusalOf(name, next); !refusal.empty())
        result_.refused[name] = std::move(refusal);
    }
    PLIMSOLL_TRY(next.faults);
    MarketReview review = ReviewMarket(*running_, next.definition, next.KeepsVectors());
    for (const auto& [name, refusal] : review.refused_values) {
      if (values.contains(name)) result_.refused[name] = MessageOf(BeyondControls(refusal));
    }
    if (!review.refusals.empty()) return BeyondControls(review.refusals.front());
    PLIMSOLL_TRY(review.fault_of_factors);
    WarnOfEndedBounds(running_->data(), next.definition.data, review.warnings);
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
