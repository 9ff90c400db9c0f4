#include <set>

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_book.h"
#include "plimsoll/tests/support/random_book.h"

namespace plimsoll {
namespace {

Deal Sized(Deal deal, Decimal size, std::optional<Decimal> other_notional) {
  ((OtcFormOf(deal) != nullptr) ? deal.notional : deal.quantity) = size;
  deal.other_notional = other_notional;
  return deal;
}

TEST_CASE("the largest size passes, while one unit more does not, nor any larger that is tried") {
  std::set<Reason> reasons;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    const auto random = SeededBook(seed);
    Dice dice(seed);
    for (int draw = 0; draw < 4; ++draw) {
      CAPTURE(seed, draw);
      const Order order = random->Draw(dice, "", false);
      const Decimal step = dice.Pick({Decimal(1), Decimal(1), Decimal(100)});
      const LargestSize found =
          Must(FindLargestSize(random->book, {order.account, order.deal, step}));
      const auto check = [&](Decimal size) {
        std::optional<Decimal> other = order.deal.other_notional;
        if (other)
          other = Decimal::FromDouble(other->ToDouble() / Must(order.deal.notional).ToDouble() *
                                      size.ToDouble());
        return random->book.CheckOrder({order.account, {}, Sized(order.deal, size, other)})
            .value_or(Decision());
      };
      CHECK(found.size.nanos() % step.nanos() == 0);
      if (found.size > Decimal()) {
        CHECK(check(found.size).accepted);
        CHECK(found.decision == check(found.size));
        reasons.insert(check(found.size).reason);
      }
      CHECK(found.refusal.value_or(Decision()) == check(found.size + step));
      for (const char* times : {"1", "1.01", "1.5", "4"})
        CHECK_FALSE(check(Multiply(found.size + step, Number(times))).accepted);
    }
  }
  CHECK(reasons.contains(Reason::kWithinLimit));
  CHECK(reasons.contains(Reason::kTradeOut));
}

TEST_CASE_METHOD(PaperBook, "the largest size on paper") {
  const auto largest = [&](Deal deal, std::string_view step = "1") {
    deal.notional.reset();
    return Must(FindLargestSize(book, {account, deal, Number(step)}));
  };
  CHECK(largest(Dollars("1")).size == Decimal());
  CHECK(Must(largest(Dollars("1")).refusal).reason == Reason::kInsufficientLimit);
  Fund("1000");
  CHECK(largest(Dollars("1")).size == Decimal(166));
  CHECK(largest(Dollars("1"), "0.01").size == Number("166.66"));
  CHECK(largest(Dollars("1", "104"), "25").size == Decimal(100));

  // With no room, a sale passes until it would leave a larger position the other way.
  Must(Trade("long", Dollars("500")));
  CHECK(largest(Dollars("-1")).size == Decimal(1'000));
  CHECK(Must(largest(Dollars("-1")).decision).reason == Reason::kNoWorse);
  // At a loss of 1 each it is a trade-out order, and 6 (q - 500) + q must stay below 3000.
  CHECK(largest(Dollars("-1", "99")).size == Decimal(857));
  CHECK(Must(largest(Dollars("-1", "99")).decision).reason == Reason::kTradeOut);

  const LargestSize gift = largest({.product = Product::kPayment,
                                    .side = Side::kReceive,
                                    .currency = "RUB",
                                    .end = Tenor::Months(1)});
  CHECK(gift.size > Number("9e13"));
  CHECK_FALSE(gift.refusal);
  CHECK_THAT(ErrorOf(FindLargestSize(book, {account, Dollars("1"), Decimal()})),
             Contains("step: "));
}

}  // namespace
}  // namespace plimsoll
