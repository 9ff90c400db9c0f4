// The pruned tail against a plain twin, which adds every change to every scenario and sorts.

#include <rapidcheck.h>

#include <algorithm>
#include <numeric>

#include "plimsoll/engine/markets/otc/otc_exposure.h"
#include "plimsoll/engine/markets/otc/standard_deals.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

enum class Variety : uint8_t { kValueAtRisk, kShortfall, kGroups, kTies };

const Market& MarketOf(Variety variety) {
  static std::map<Variety, std::shared_ptr<const Market>> built;
  std::shared_ptr<const Market>& market = built[variety];
  if (market) return *market;
  MarketDefinition definition = SampleDefinition();
  FhsSettings fhs = Must(definition.risk.fhs);
  HistoricalSettings historical = Must(definition.risk.historical);
  fhs.measure.measure = variety == Variety::kValueAtRisk || variety == Variety::kTies
                            ? Measure::kValueAtRisk
                            : Measure::kShortfall;
  historical.measure = {
      variety == Variety::kShortfall ? Measure::kShortfall : Measure::kValueAtRisk,
      Number("0.975")};
  if (variety == Variety::kGroups) {
    fhs.groups.clear();
    for (const char* name : {"fx", "curve", "vol"})
      fhs.groups.push_back(Must(FactorsUnder(definition.data, name)));
    historical.groups = fhs.groups;
    historical.combine = Combine::kPooled;
  }
  if (variety == Variety::kTies) {
    // Each of so few days is drawn many times.
    fhs.window = 100;
    fhs.horizon = 1;
  }
  definition.risk.fhs = fhs;
  definition.risk.historical = historical;
  market = Must(Market::Build(definition));
  return *market;
}

class Twins {
 public:
  Twins(const Market& market, uint64_t seed)
      : market_(market),
        dice_(seed),
        ours_(market.otc()),
        plain_(market.layout().kept_length),
        size_(std::pow(10, dice_.From(-3, 8))) {}

  // False at the first difference.
  bool Step() {
    const int kind = dice_.From(0, 19);
    if (kind < 7 && !held_.empty()) {
      std::swap(held_[static_cast<size_t>(dice_.From(0, static_cast<int>(held_.size()) - 1))],
                held_.back());
      const Posted taken = held_.back();
      held_.pop_back();
      Post(taken, Direction::kOff);
      if (kind == 0) Hold({taken.deal, HeldAs::kTrade});
      if (kind == 1) Hedge(taken.deal);
    } else {
      const Deal deal = Draw();
      if (!SameWhenTried(deal)) return false;
      if (kind < 17) Hold({deal, kind < 10 ? HeldAs::kTrade : HeldAs::kOrder});
    }
    if (dice_.OneIn(2) && ours_.Limit(*workspace_) != OtcExposure(ours_).Parts(*workspace_).limit)
      return false;
    if (dice_.OneIn(4) && ours_.LimitWithoutOrders(*workspace_) != trades_only_.Limit(*workspace_))
      return false;
    if (dice_.OneIn(50) && !std::ranges::equal(ours_.changes(), plain_)) return false;
    return !dice_.OneIn(3) || SameParts(ours_.Parts(*workspace_), plain_);
  }

  const Workspace& workspace() const { return *workspace_; }

 private:
  struct Posted {
    Deal deal;
    HeldAs holding;
  };

  // From a speck to a hundred times the book.
  Deal Draw() {
    if (dice_.OneIn(25)) return RandomDeal(dice_, false);
    static const std::vector<Deal> standard =
        StandardDeals(market_.data(), market_.definition().speed.standard);
    Deal deal = standard[dice_.OneIn(2) ? standard.size() - static_cast<size_t>(dice_.From(1, 5))
                                        : static_cast<size_t>(dice_.From(0, 20))];
    const double share = held_.size() < 2 ? 1
                                          : std::pow(10, dice_.OneIn(12) ? 2 * dice_.Uniform()
                                                                         : -3 * dice_.Uniform());
    deal.notional = Must(Decimal::FromDouble((size_ * share * (deal.rate ? 500 : 1)) + 1e-6));
    if (dice_.OneIn(2)) deal.side = deal.rate ? Side::kReceive : Side::kSell;
    return deal;
  }

  Contribution Price(const Deal& deal) {
    const Priced priced = Must(market_.otc().pricer().PriceNew(deal, workspace_->pricing));
    return Must(priced.instrument.At(priced.resolved.notional, priced.resolved.level));
  }

  static void AddPlainly(std::vector<Ticks>& sums, const Contribution& added, HeldAs holding,
                         int sign) {
    for (size_t s = 0; s < sums.size(); ++s)
      sums[s] += sign * plimsoll::Posted(added.changes.At(s), CountingOf(holding));
  }

  void Post(const Posted& posted, Direction direction) {
    const Contribution contribution = Price(posted.deal);
    AddPlainly(plain_, contribution, posted.holding, direction == Direction::kOn ? 1 : -1);
    if (direction == Direction::kOn && posted.holding == HeldAs::kOrder) {
      ours_.LimitWithOrder(contribution, *workspace_);
      ours_.Reserve(contribution, *workspace_);
    } else {
      ours_.Post(contribution, posted.holding, direction);
    }
    if (posted.holding == HeldAs::kTrade)
      trades_only_.Post(contribution, posted.holding, direction);
  }

  void Hold(const Posted& posted) { Post(held_.emplace_back(posted), Direction::kOn); }

  void Hedge(Deal deal) {
    Hold({deal, HeldAs::kTrade});
    const bool of_rates = deal.side == Side::kPay || deal.side == Side::kReceive;
    deal.side = of_rates ? (deal.side == Side::kPay ? Side::kReceive : Side::kPay)
                         : (deal.side == Side::kBuy ? Side::kSell : Side::kBuy);
    Hold({deal, HeldAs::kTrade});
  }

  bool SameParts(const LimitParts& parts, std::vector<Ticks> sums) const {
    std::map<SetKind, Int128> measures;
    for (const Segment& segment : market_.layout().segments) {
      const std::span values = std::span(sums).subspan(segment.begin, segment.count);
      const auto rank = static_cast<std::ptrdiff_t>(segment.measure.rank());
      std::ranges::partial_sort(values, values.begin() + rank);
      measures[segment.set] += segment.measure.Of(
          {values.begin()[rank - 1],
           std::accumulate(values.begin(), values.begin() + rank - 1, Int128())});
    }
    const auto figure = [&](SetKind set) { return parts.value + ToMoney(measures[set]); };
    const Money lowest = std::min(
        {figure(SetKind::kHistorical), figure(SetKind::kFhs), figure(SetKind::kHypothetical)});
    return parts.historical == figure(SetKind::kHistorical) && parts.fhs == figure(SetKind::kFhs) &&
           parts.limit == lowest - parts.event - parts.concentration;
  }

  bool SameWhenTried(const Deal& deal) {
    const Contribution added = Price(deal);
    const int way = dice_.From(0, 3);
    const HeldAs holding = way < 2 ? HeldAs::kOrder : HeldAs::kTrade;
    OtcExposure after = way == 3 ? OtcExposure(market_.otc()) : ours_;
    std::vector<Ticks> sums = way == 3 ? std::vector<Ticks>(plain_.size()) : plain_;
    after.Post(added, holding, Direction::kOn);
    AddPlainly(sums, added, holding, 1);
    const LimitParts parts = after.Parts(*workspace_);
    if (way == 3)
      return OtcExposure::Alone(market_.otc(), added, *workspace_) == parts.limit &&
             SameParts(parts, sums);
    return (way == 2 ? ours_.LimitWithTrade(added, *workspace_)
                     : ours_.LimitWithOrder(added, *workspace_)) == parts.limit &&
           SameParts(parts, sums);
  }

  const Market& market_;
  const Market::WorkspaceLease workspace_ = market_.LeaseWorkspace();
  Dice dice_;
  OtcExposure ours_;
  OtcExposure trades_only_{market_.otc()};
  std::vector<Ticks> plain_;
  std::vector<Posted> held_;
  double size_;
};

TEST_CASE("a pruned limit is the plain one, bit for bit, from an empty code on") {
  const auto twins_agree = [](uint64_t seed) {
    Twins twins(MarketOf(static_cast<Variety>(seed % 4)), seed);
    for (int step = 0; step < 40; ++step) RC_ASSERT(twins.Step());
  };
  CHECK(rc::check(twins_agree));
}

TEST_CASE("it stays so through a long flow, by all three ways and on each instruction set") {
  const Variety variety =
      GENERATE(Variety::kValueAtRisk, Variety::kShortfall, Variety::kGroups, Variety::kTies);
  uint64_t seed = 40;
  OnEachInstructionSet([&] {
    ++seed;
    Twins twins(MarketOf(variety), seed);
    const uint64_t rough = twins.workspace().rough_passes;
    const uint64_t exact = twins.workspace().exact_passes;
    constexpr uint64_t kSteps = 400;
    for (uint64_t step = 0; step < kSteps; ++step) REQUIRE(twins.Step());
    CHECK(twins.workspace().rough_passes > rough);
    CHECK(twins.workspace().exact_passes > exact);
    CHECK(twins.workspace().exact_passes < exact + kSteps);
  });
}

}  // namespace
}  // namespace plimsoll
