// An order's formula and its estimate, against the same order priced in every scenario.

#include <rapidcheck.h>

#include <numeric>

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/varied_markets.h"

namespace plimsoll {
namespace {

// One deal, priced in full and as an order.
class PricedTwice {
 public:
  PricedTwice(const Market& market, const Deal& deal)
      : market_(market.otc()),
        workspace_(market.LeaseWorkspace()),
        whole_(Price(deal, HeldAs::kTrade)),
        order_(Price(deal, HeldAs::kOrder)) {}

  bool has_formula() const { return order_.changes.formula != nullptr; }

  bool HasSameBitsToday() const {
    return order_.value == whole_.value &&
           std::ranges::all_of(market_.layout().volumes, [&](const VolumeProbe& probe) {
             return order_.Volume(probe) == whole_.Volume(probe);
           });
  }

  // Compares every 29th scenario, each picked alone among others, and then all of them.
  bool HasSameBitsInScenarios() const {
    OrderFormula& formula = *order_.changes.formula;
    std::vector<uint32_t> places;
    for (uint32_t place = 0; place < market_.layout().kept_length; place += 29)
      places.push_back(place);
    places.resize(std::min(places.size(), FormulaRunner::kBatch));
    formula.runner().Pick(0, places);
    formula.runner().AddToPicked(formula.formula(), LegWeights(order_.changes), Counting::kWhole);
    for (size_t i = 0; i < places.size(); ++i) {
      if (formula.runner().SumAt(i) != whole_.changes.At(places[i])) return false;
    }
    formula.ValueEverywhere(0);
    for (size_t place = 0; place < market_.layout().kept_length; ++place) {
      if (order_.changes.At(place) != whole_.changes.At(place)) return false;
    }
    return true;
  }

  // Counts the scenarios whose exact change lies outside a bound or outside the swing.
  size_t Escapes() const {
    size_t escapes = 0;
    for (size_t i = 0; i < market_.layout().segments.size(); ++i) {
      const Segment& segment = market_.layout().segments[i];
      const Swing swing = order_.changes.formula->SwingIn(order_.changes, i);
      const auto [lows, highs] = BoundsIn(i);
      for (size_t s = 0; s < segment.count; ++s) {
        const auto exact = static_cast<double>(whole_.changes.At(segment.begin + s));
        const bool within = -swing.fall <= exact && exact <= swing.rise &&
                            std::abs(exact) <= order_.changes.bound &&
                            (lows.empty() || (lows[s] <= exact && exact <= highs[s]));
        escapes += within ? 0 : 1;
      }
    }
    return escapes;
  }

  // Counts the places at which the posted bounds miss the exact loss, go beyond the order's largest
  // loss, or do not come off again. The padding counts too, and has no loss.
  size_t FaultsOfPosting(size_t index, int bits_of_fall) const {
    const Segment& segment = market_.layout().segments[index];
    const RoughLayout::Part& part = market_.rough_layout().parts[index];
    OrderFormula& formula = *order_.changes.formula;
    if (!formula.Touches(index)) return 0;
    const auto fall = static_cast<float>(1.001 * formula.SwingIn(order_.changes, index).fall);
    const int shift = std::max(0, std::ilogb(fall) + 1 - bits_of_fall);
    std::vector<int32_t> lows(part.count);
    std::vector<int32_t> highs(part.count);
    const auto post = [&](Direction direction) {
      PostBounds(formula.EstimateOf(order_.changes), market_.pricer().moves().columns().data(),
                 part.begin, fall, shift, direction, lows, highs.data());
    };
    post(Direction::kOn);
    const Ticks step = Ticks{1} << shift;
    const Ticks most_steps = (static_cast<Ticks>(fall) / step) + 2;
    size_t faults = 0;
    for (size_t s = 0; s < part.count; ++s) {
      const Ticks loss =
          s < segment.count ? std::min<Ticks>(whole_.changes.At(segment.begin + s), 0) : 0;
      const bool holds =
          -most_steps <= lows[s] && lows[s] * step <= loss && loss <= highs[s] * step;
      faults += holds ? 0 : 1;
    }
    post(Direction::kOff);
    for (size_t s = 0; s < part.count; ++s) faults += lows[s] == 0 && highs[s] == 0 ? 0 : 1;
    return faults;
  }

  // The mean distance between the bounds in a segment, as a share of the mean size of a change.
  double Looseness(size_t index) const {
    const Segment& segment = market_.layout().segments[index];
    const auto [lows, highs] = BoundsIn(index);
    double widths = 0;
    double sizes = 0;
    for (size_t s = 0; s < segment.count; ++s) {
      widths += highs[s] - lows[s];
      sizes += std::abs(static_cast<double>(whole_.changes.At(segment.begin + s)));
    }
    return widths / sizes;
  }

 private:
  Contribution Price(const Deal& deal, HeldAs held_as) {
    ResolvedTerms resolved;
    const OtcDeal priced = Must(market_.PriceNew(deal, {}, held_as, *workspace_, resolved));
    return Must(priced.At(resolved.notional, resolved.level, "notional"));
  }

  std::pair<std::vector<float>, std::vector<float>> BoundsIn(size_t segment) const {
    const RoughLayout::Part& part = market_.rough_layout().parts[segment];
    std::vector<float> lows(part.count);
    std::vector<float> highs(part.count);
    FindBounds(order_.changes.formula->EstimateOf(order_.changes),
               market_.pricer().moves().columns().data(), part.begin, lows, highs.data());
    return {lows, highs};
  }

  const OtcMarket& market_;
  const Market::WorkspaceLease workspace_;
  const Contribution whole_;
  const Contribution order_;
};

TEST_CASE("an order's exact change lies within its bounds, and its formula gives the same bits") {
  size_t with_formula = 0;
  const auto holds = [&](uint64_t seed) {
    Dice dice(seed);
    for (const Variety variety : kVarieties) {
      const Deal deal = RandomAwkwardDeal(dice);
      const PricedTwice priced(VariedMarket(variety), deal);
      RC_LOG() << ToString(deal) << "\n";
      RC_ASSERT(priced.HasSameBitsToday());
      if (!priced.has_formula()) continue;
      ++with_formula;
      RC_ASSERT(priced.Escapes() == 0U);
      // Beyond 24 bits, a float no longer holds every whole number of steps.
      for (const int bits : {8, 18, 30}) RC_ASSERT(priced.FaultsOfPosting(1, bits) == 0U);
      RC_ASSERT(priced.HasSameBitsInScenarios());
    }
  };
  OnEachInstructionSet([&] { CHECK(rc::check(holds)); });
  CHECK(with_formula > 150);
}

TEST_CASE("the bounds of usual orders are tight enough to prune with") {
  const Market& market = VariedMarket(Variety::kValueAtRisk);
  const Date today = market.data().as_of;
  Deal swap{.product = Product::kIrs,
            .side = Side::kPay,
            .currency = "RUB",
            .notional = Decimal(100'000'000),
            .start = today + 17,
            .end = today + 2'000,
            .rate = Par(),
            .index = GENERATE("RUB3M", "RUB6M", "RUBKEY")};
  Deal option = Dollars("1000000");
  option.product = Product::kFxOption;
  option.type = OptionType::kCall;
  option.strike = Decimal(64);
  option.price = Par();
  Deal forward = Dollars("1000000", "64");
  forward.end = today + 200;
  for (const Deal& deal : {swap, option, forward}) {
    const PricedTwice priced(market, deal);
    REQUIRE(priced.has_formula());
    CHECK(priced.Looseness(1) < 0.1);
  }
}

TEST_CASE("an order is priced in full where no bound is proven, or where it is huge") {
  Deal forward = Dollars("1000", "64");
  forward.end = SampleMarket()->data().as_of + 200;
  CHECK(PricedTwice(*SampleMarket(), forward).has_formula());

  MarketDefinition definition = SampleDefinition();
  const FactorId dollar = Must(FactorsUnder(definition.data, "fx.USD")).front();
  definition.risk.event_terms.push_back({{"wiped out", {{dollar, Change::kRelative, -1}}}});
  CHECK_FALSE(PricedTwice(*Must(Market::Build(definition)), forward).has_formula());

  forward.notional = Number("100000000000");
  const PricedTwice huge(*SampleMarket(), forward);
  CHECK_FALSE(huge.has_formula());
  CHECK(huge.HasSameBitsToday());
}

}  // namespace
}  // namespace plimsoll
