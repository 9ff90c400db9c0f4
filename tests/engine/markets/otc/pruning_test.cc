// The pruned tail against a plain twin, which adds every change to every scenario and sorts.

#include <rapidcheck.h>

#include <algorithm>
#include <numeric>

#include "plimsoll/engine/markets/otc/otc_exposure.h"
#include "plimsoll/engine/markets/otc/standard_deals.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/varied_markets.h"

namespace plimsoll {
namespace {

class Twins {
 public:
  // One deal in `odd_one_in` is not standard.
  Twins(const Market& market, uint64_t seed, int odd_one_in)
      : market_(market),
        odd_one_in_(odd_one_in),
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
    // Reading the whole vector posts what was put off, so it is mostly read from a copy.
    if (dice_.OneIn(100) && !std::ranges::equal(ours_.changes(), plain_)) return false;
    if (dice_.OneIn(30) && !std::ranges::equal(OtcExposure(ours_).changes(), plain_)) return false;
    return !dice_.OneIn(3) || SameParts(ours_.Parts(*workspace_), plain_);
  }

  void PlaceOrders(int count) {
    for (int i = 0; i < count; ++i) Hold({Draw(), HeldAs::kOrder});
  }

  const Workspace& workspace() const { return *workspace_; }

 private:
  struct Posted {
    Deal deal;
    HeldAs holding;
  };

  // From a speck to a hundred times the book.
  Deal Draw() {
    static const std::vector<Deal> standard =
        StandardDeals(market_.data(), market_.definition().speed.standard);
    Deal deal = standard[dice_.OneIn(2) ? standard.size() - static_cast<size_t>(dice_.From(1, 5))
                                        : static_cast<size_t>(dice_.From(0, 20))];
    const double share = held_.size() < 2 ? 1
                                          : std::pow(10, dice_.OneIn(12) ? 2 * dice_.Uniform()
                                                                         : -3 * dice_.Uniform());
    if (dice_.OneIn(odd_one_in_)) return Resized(RandomAwkwardDeal(dice_), size_ * share);
    deal.notional = Must(Decimal::FromDouble((size_ * share * (deal.rate ? 500 : 1)) + 1e-6));
    if (dice_.OneIn(2)) deal.side = deal.rate ? Side::kReceive : Side::kSell;
    return deal;
  }

  static Deal Resized(Deal deal, double dollars) {
    const double notional = std::min(dollars * (deal.currency == "USD" ? 1 : 60), 1e10) + 1e-3;
    deal.notional = Must(Decimal::FromDouble(notional));
    if (deal.other_notional) deal.other_notional = Must(Decimal::FromDouble(notional / 63));
    return deal;
  }

  // Priced as a trade, a deal has its whole vector, which is what the plain twin adds.
  Contribution Price(const Deal& deal, HeldAs held_as) {
    ResolvedTerms resolved;
    const OtcDeal priced = Must(market_.otc().PriceNew(deal, {}, held_as, *workspace_, resolved));
    return Must(priced.At(resolved.notional, resolved.level, "notional"));
  }

  static void AddPlainly(std::vector<Ticks>& sums, const Contribution& added, HeldAs holding,
                         int sign) {
    for (size_t s = 0; s < sums.size(); ++s)
      sums[s] += sign * plimsoll::Posted(added.changes.At(s), CountingOf(holding));
  }

  void Post(const Posted& posted, Direction direction) {
    AddPlainly(plain_, Price(posted.deal, HeldAs::kTrade), posted.holding,
               direction == Direction::kOn ? 1 : -1);
    const Contribution contribution = Price(posted.deal, posted.holding);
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
    const Contribution whole = Price(deal, HeldAs::kTrade);
    const Contribution added = Price(deal, HeldAs::kOrder);
    const int way = dice_.From(0, 3);
    const HeldAs holding = way < 2 ? HeldAs::kOrder : HeldAs::kTrade;
    OtcExposure after = way == 3 ? OtcExposure(market_.otc()) : ours_;
    std::vector<Ticks> sums = way == 3 ? std::vector<Ticks>(plain_.size()) : plain_;
    after.Post(whole, holding, Direction::kOn);
    AddPlainly(sums, whole, holding, 1);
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
  const int odd_one_in_;
  Dice dice_;
  OtcExposure ours_;
  OtcExposure trades_only_{market_.otc()};
  std::vector<Ticks> plain_;
  std::vector<Posted> held_;
  double size_;
};

TEST_CASE("a pruned limit is the plain one, bit for bit, from an empty code on") {
  const auto twins_agree = [](uint64_t seed) {
    Twins twins(VariedMarket(kVarieties[seed % kVarieties.size()]), seed, seed % 7 < 2 ? 25 : 2);
    for (int step = 0; step < 40; ++step) RC_ASSERT(twins.Step());
  };
  CHECK(rc::check(twins_agree));
}

TEST_CASE("it stays so through a long flow, by all three ways and on each instruction set") {
  const Variety variety = GENERATE(from_range(kVarieties));
  uint64_t seed = 40;
  OnEachInstructionSet([&] {
    ++seed;
    Twins twins(VariedMarket(variety), seed, seed % 2 == 0 ? 25 : 1);
    const uint64_t rough = twins.workspace().rough_passes;
    const uint64_t exact = twins.workspace().exact_passes;
    constexpr uint64_t kSteps = 400;
    for (uint64_t step = 0; step < kSteps; ++step) REQUIRE(twins.Step());
    CHECK(twins.workspace().rough_passes > rough);
    CHECK(twins.workspace().exact_passes > exact);
    CHECK(twins.workspace().exact_passes < exact + kSteps);
  });
}

TEST_CASE("it stays so for a market maker, whose orders are mostly never priced in full") {
  Twins twins(VariedMarket(GENERATE(Variety::kValueAtRisk, Variety::kShortfall)), 3, 1);
  twins.PlaceOrders(1'500);
  const uint64_t exact = twins.workspace().exact_passes;
  for (int step = 0; step < 30; ++step) REQUIRE(twins.Step());
  CHECK(twins.workspace().exact_passes < exact + 15);
}

TEST_CASE("a code has no vectors until it holds something that a scenario moves") {
  const OtcMarket& market = VariedMarket(Variety::kValueAtRisk).otc();
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  OtcExposure code(market);
  code.Post(Must(market.pricer().OneOf(0).At(Decimal(500), {})), HeldAs::kCollateral,
            Direction::kOn);
  CHECK(code.BytesIn(market) == 0);
  CHECK(code.Limit(*workspace) == Money(Decimal(500)));

  const Contribution dollars = Must(market.pricer().OneOf(1).At(Decimal(7), {}));
  const Money tried = code.LimitWithTrade(dollars, *workspace);
  CHECK(code.BytesIn(market) == 0);
  OtcExposure after = code;
  after.Post(dollars, HeldAs::kTrade, Direction::kOn);
  CHECK(after.BytesIn(market) == market.bytes_of_vectors());
  CHECK(after.Limit(*workspace) == tried);
  after.Post(dollars, HeldAs::kTrade, Direction::kOff);
  CHECK(after == code);
}

}  // namespace
}  // namespace plimsoll
