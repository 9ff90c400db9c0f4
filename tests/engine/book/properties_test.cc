// Each seed in a list stands for one step, so RapidCheck shrinks a failure by dropping steps.

#include <rapidcheck.h>

#include <algorithm>

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_book.h"

namespace plimsoll {
namespace {

using Seeds = std::vector<uint64_t>;

std::shared_ptr<const Market> AnyMarket() {
  return *rc::gen::arbitrary<bool>() ? GroupedMarket() : SampleMarket();
}

// RapidCheck cannot print these, so it is given only the outcome.
template <typename T>
bool Same(const T& a, const T& b) {
  return a == b;
}

TEST_CASE("after any flow of commands the state equals a rebuild from nothing, bit for bit") {
  CHECK(rc::check([](const Seeds& steps) {
    const RandomBook random(AnyMarket(), steps);
    RC_ASSERT(EqualsRebuild(random.book, random.account));
  }));
}

TEST_CASE("the order in which trades arrive does not matter") {
  CHECK(rc::check([](Seeds seeds) {
    const auto market = AnyMarket();
    const auto book_all = [&](RandomBook& random) {
      int id = 0;
      for (const uint64_t seed : seeds) {
        Dice dice(seed);
        const Order drawn = random.Draw(dice, "", true);
        Must(random.book.BookTrade({drawn.account, TradeId(std::to_string(++id)), drawn.deal}));
      }
    };
    // Price advantage goes by the average price, which the method makes depend on the order.
    RandomBook first(market, {}, /*price_advantage=*/false);
    book_all(first);
    std::ranges::sort(seeds, {}, [](uint64_t seed) { return SplitMix64(~seed).Next(); });
    RandomBook second(market, {}, /*price_advantage=*/false);
    book_all(second);
    RC_ASSERT(Same(first.Sums().exposure<OtcMarket>(), second.Sums().exposure<OtcMarket>()));
    RC_ASSERT(
        Same(first.Sums().exposure<CommodityMarket>(), second.Sums().exposure<CommodityMarket>()));
    RC_ASSERT(Same(first.book.ListLimits(), second.book.ListLimits()));
  }));
}

TEST_CASE("a check foretells the place, and a cancel restores the limit exactly") {
  CHECK(rc::check([](const Seeds& steps, uint64_t seed) {
    RandomBook random(AnyMarket(), steps);
    Dice dice(seed);
    const Order order = random.Draw(dice, "last", false);
    const Portfolio sums = random.Sums();
    const std::vector<AccountLimit> before = random.book.ListLimits();
    const Decision checked = Must(random.book.CheckOrder(order));
    RC_ASSERT(Same(Must(random.book.PlaceOrder(order)), checked));
    RC_ASSERT(EqualsRebuild(random.book, random.account));
    Must(random.book.CancelOrder({order.account, RequestId("last"), order.id}));
    RC_ASSERT(Same(random.Sums(), sums));
    RC_ASSERT(Same(random.book.ListLimits(), before));
    Trade same_terms{order.account, TradeId("last"), order.deal};
    same_terms.deal.margin.reset();  // An order's has no effect.
    const TradeResult filled = Must(random.book.BookTrade(same_terms));
    RC_PRE(checked.limit_if_filled.has_value());  // not outside its limits or corridor
    RC_ASSERT(Same(filled.limit, Must(checked.limit_if_filled)));
  }));
}

TEST_CASE("no subset of fills takes any account's limit below the figure at acceptance") {
  CHECK(rc::check([](const Seeds& steps, uint64_t seed, bool in_part) {
    // The method promises nothing for price advantage, which a fill can lessen.
    RandomBook random(AnyMarket(), steps, /*price_advantage=*/false);
    const std::vector<AccountLimit> floors = random.book.ListLimits();
    Money rounding;
    Dice dice(seed);
    for (const AccountId& account : random.accounts) {
      for (const auto& order : Must(random.book.ListPositions(account)).orders) {
        if (dice.OneIn(3)) continue;
        Decimal size = order.open_notional;
        if (in_part) size = Decimal::FromNanos((size.nanos() * dice.From(0, 99) / 100) + 1);
        // A split order is rounded twice, and a position on an exchange is rounded whole.
        if (in_part || !(OtcFormOf(order.deal) != nullptr)) rounding += Amount("0.002");
        Must(random.book.FillOrder({account, TradeId("fill " + order.id.text()), order.id, size}));
        const bool holds = std::ranges::equal(
            random.book.ListLimits(), floors, [&](const auto& now, const auto& floor) {
              return now.parts.limit >= floor.parts.limit - rounding &&
                     now.limit_without_orders >= now.parts.limit;
            });
        RC_ASSERT(holds);
      }
    }
  }));
}

TEST_CASE("every instruction set gives the same vectors and decisions") {
  Seeds steps(150);
  std::ranges::generate(steps, [random = SplitMix64(5)]() mutable { return random.Next(); });
  const RandomBook best(SampleMarket(), steps);
  REQUIRE(std::ranges::count(best.decisions, true, &Decision::accepted) > 5);
  REQUIRE(std::ranges::count(best.decisions, false, &Decision::accepted) > 5);
  int sets = 0;
  OnEachInstructionSet([&] {
    CAPTURE(InstructionSet());
    const RandomBook held(Must(Market::Build(SampleDefinition())), steps);
    CHECK(Same(held.decisions, best.decisions));
    CHECK(Same(held.Sums(), best.Sums()));
    ++sets;
  });
  CHECK(sets > 1);
}

}  // namespace
}  // namespace plimsoll
