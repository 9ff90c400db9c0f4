// Each seed in a list stands for one step, so RapidCheck shrinks a failure by dropping steps.

#include <rapidcheck.h>

#include <algorithm>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

using Seeds = std::vector<uint64_t>;

// Both event bases, and sets with and without groups.
std::shared_ptr<const Market> AnyMarket() {
  static const std::shared_ptr<const Market> kGrouped = [] {
    MarketDefinition definition = SampleDefinition();
    const std::vector groups = {Must(FactorsUnder(definition.data, "fx")),
                                Must(FactorsUnder(definition.data, "curve")),
                                Must(FactorsUnder(definition.data, "vol"))};
    RiskSettings& risk = definition.risk;
    risk.event_basis = EventBasis::kSinceClearing;
    if (risk.fhs) risk.fhs->groups = groups;
    if (risk.historical) {
      risk.historical->groups = groups;
      risk.historical->combine = Combine::kPooled;
    }
    return Must(Market::Build(definition));
  }();
  return *rc::gen::arbitrary<bool>() ? kGrouped : SampleMarket();
}

struct RandomBook {
  explicit RandomBook(const std::shared_ptr<const Market>& market, const Seeds& steps = {})
      : book(market) {
    Deposit(book, account, "150000000");
    for (const uint64_t seed : steps) Step(seed);
  }

  void Step(uint64_t seed) {
    const std::string id = std::to_string(++steps_taken);
    Dice dice(seed + steps_taken);
    const int kind = dice.From(0, 9);
    if (kind == 0) {
      Must(book.MoveCollateral({account, RequestId(id), dice.Pick({"RUB", "USD", "EUR"}),
                                dice.Hundredths(-50'000'000, 50'000'000)}));
    } else if (kind < 3) {
      Must(book.BookTrade({account, TradeId(id), RandomDeal(dice, true)}));
      if (dice.OneIn(6)) Must(book.TerminateTrade({account, RequestId(id), TradeId(id)}));
    } else if (kind < 6 || orders.empty()) {
      orders.push_back({account, OrderId(id), RandomDeal(dice, false)});
      decisions.push_back(Must(book.PlaceOrder(orders.back())));
    } else {
      ChangeOrder(kind, id, dice);
    }
  }

  void ChangeOrder(int kind, const std::string& id, Dice& dice) {
    const Order& order =
        orders[static_cast<size_t>(dice.From(0, static_cast<int>(orders.size()) - 1))];
    const Decimal size =
        Decimal::FromNanos((Must(order.deal.notional).nanos() * dice.From(1, 130) / 100) + 1);
    std::optional<Decimal> price;
    if (order.deal.product == Product::kFxForward && dice.OneIn(2))
      price = dice.Hundredths(6'200, 6'600);
    if (kind == 6) {
      Must(book.CancelOrder({account, RequestId(id), order.id}));
    } else if (kind == 7) {
      const auto amended = book.AmendOrder({account, RequestId(id), order.id, size, price});
      if (!absl::IsFailedPrecondition(amended.status())) decisions.push_back(Must(amended));
    } else {
      Must(book.FillOrder({account, TradeId(id), order.id, size, price}));
    }
  }

  Exposure Sums() const { return AccountsOf(book).Find(account)->account->exposure(); }
  AccountLimit State() const { return Must(book.GetLimit(account)); }

  Book book;
  AccountId account{"A"};
  std::vector<Order> orders;
  std::vector<Decision> decisions;
  uint64_t steps_taken = 0;
};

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
        Must(random.book.BookTrade(
            {random.account, TradeId(std::to_string(++id)), RandomDeal(dice, true)}));
      }
    };
    RandomBook first(market);
    book_all(first);
    std::ranges::sort(seeds, {}, [](uint64_t seed) { return SplitMix64(~seed).Next(); });
    RandomBook second(market);
    book_all(second);
    RC_ASSERT(Same(first.Sums(), second.Sums()));
    RC_ASSERT(Same(first.State(), second.State()));
  }));
}

TEST_CASE("a check foretells the place, and a cancel restores the limit exactly") {
  CHECK(rc::check([](const Seeds& steps, uint64_t seed) {
    RandomBook random(AnyMarket(), steps);
    Dice dice(seed);
    const Order order{random.account, OrderId("last"), RandomDeal(dice, false)};
    const Exposure sums = random.Sums();
    const AccountLimit before = random.State();
    const Decision checked = Must(random.book.CheckOrder(order));
    RC_ASSERT(Same(Must(random.book.PlaceOrder(order)), checked));
    RC_ASSERT(EqualsRebuild(random.book, random.account));
    Must(random.book.CancelOrder({random.account, RequestId("last"), order.id}));
    RC_ASSERT(Same(random.Sums(), sums));
    RC_ASSERT(Same(random.State(), before));
    const TradeResult filled =
        Must(random.book.BookTrade({random.account, TradeId("last"), order.deal}));
    RC_ASSERT(Same(filled.limit, Must(checked.limit_if_filled)));
  }));
}

TEST_CASE("no subset of fills takes the limit below the figure at acceptance") {
  CHECK(rc::check([](const Seeds& steps, uint64_t seed, bool in_part) {
    RandomBook random(AnyMarket(), steps);
    Money floor = random.State().parts.limit;
    Dice dice(seed);
    for (const auto& order : Must(random.book.ListPositions(random.account)).orders) {
      if (dice.OneIn(3)) continue;
      Decimal size = order.open_notional;
      if (in_part) {
        size = Decimal::FromNanos((size.nanos() * dice.From(0, 99) / 100) + 1);
        // A split order is rounded twice, in each term of the limit and each volume.
        floor -= Amount("0.002");
      }
      const Fill fill{random.account, TradeId("fill " + order.id.text()), order.id, size};
      const bool holds = Must(random.book.FillOrder(fill)).limit >= floor;
      RC_ASSERT(holds);
    }
    const bool orders_never_add = random.State().limit_without_orders >= random.State().parts.limit;
    RC_ASSERT(orders_never_add);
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
