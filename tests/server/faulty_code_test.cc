// A code that cannot be revalued is set aside, on a primary, a standby and after a restart alike.

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/server/support/replicated_book.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

// HUGE holds so many dollars that its sums have no room for them at 300.
struct WithFaultyCode {
  WithFaultyCode() {
    for (const AccountId& code : {huge, sound}) {
      Deposit(book(), code, "1000");
      Must(book().BookTrade({code, TradeId("small"), Forward("10", "2024-03-18")}));
    }
    REQUIRE(Must(book().PlaceOrder({huge, OrderId("o"), Dollars("1")})).accepted);
    Must(book().BookTrade({huge, TradeId("huge"), Dollars("700000000000")}));
  }

  static Deal Forward(std::string_view quantity, std::string_view end) {
    Deal deal = Dollars(quantity);
    deal.end = Day(end);
    return deal;
  }

  Book& book() const { return shard.primary(); }

  ClearingResult Clear(std::string_view as_of, int dollar) {
    ClearingResult result =
        Must(book().RunClearing({.as_of = Day(as_of), .values = {{"fx.USD", Decimal(dollar)}}}));
    shard.CheckStandby();
    return result;
  }

  ReplicatedBook shard{std::make_unique<Book>(PaperMarket())};
  const AccountId huge{"HUGE"};
  const AccountId sound{"SOUND"};
};

constexpr std::string_view kDelivery =
    "2024-03-18 cash_flow -1000 RUB; 2024-03-18 cash_flow 10 USD; ";

TEST_CASE_METHOD(WithFaultyCode, "a faulty code stops no other, and is settled once it is mended") {
  const ClearingResult cleared = Clear("2024-03-18", 300);
  CHECK_THAT(JoinLines(cleared.market.warnings), Contains("account 'HUGE' is faulty"));
  CHECK(FlowsOf(cleared, sound) == kDelivery);
  CHECK(FlowsOf(cleared, huge).empty());
  GENERATE(true, false) ? shard.Restart() : shard.TakeOver();

  const AccountLimit faulty = Must(book().GetLimit(huge));
  CHECK_THAT(faulty.fault, Contains("trade 'huge'") && Contains("too large"));
  CHECK(faulty.trading == Trading::kSuspended);
  CHECK(faulty.margin_call);
  CHECK_THAT(JoinLines(book().GetStatus().warnings), Contains("'HUGE' is faulty"));
  CHECK(book().GetStatus().open_orders == 0);
  CHECK(Must(book().PlaceOrder({huge, OrderId("new"), Dollars("-1")})).reason ==
        Reason::kSuspended);
  CHECK_FALSE(Must(book().MoveCollateral({huge, RequestId("w"), "RUB", Decimal(-1)})).accepted);
  CHECK(Must(RunStress(book(), {.shifts = {{"fx", "+1%"}}})).faulty == std::vector{huge});

  // Deposits, late fills and the mending itself are still taken.
  CHECK_THAT(ErrorOf(book().MoveCollateral({huge, RequestId("d"), "USD", Number("1e12")})),
             Contains("too large"));
  Deposit(book(), huge, "500");
  Must(book().FillOrder({huge, TradeId("late"), OrderId("o"), Decimal(1)}));
  CHECK(FlowsOf(Clear("2024-03-19", 300), huge).empty());
  Must(book().CancelTrade({huge, RequestId("c"), TradeId("huge")}));
  shard.CheckStandby();
  if (GENERATE(true, false)) {
    CHECK_THAT(JoinLines(Must(book().UpdateMarket({RequestId("u")})).warnings),
               Contains("'HUGE' is no longer faulty"));
    shard.TakeOver();
  }
  CHECK(FlowsOf(Clear("2024-03-20", 300), huge) == kDelivery);
  const AccountLimit mended = Must(book().GetLimit(huge));
  CHECK(mended.trading == Trading::kOpen);
  // It has 1,500 and has made 200 on each of 11 dollars, which now need 18 each.
  CHECK(mended.parts.limit == Amount("3502"));
  shard.Restart();
}

TEST_CASE_METHOD(WithFaultyCode, "an update can make a code faulty, and the next can mend it") {
  const AccountLimit before = Must(book().GetLimit(huge));
  Must(book().UpdateMarket({RequestId("slip"), {}, {{"fx.USD", Decimal(300)}}}));
  shard.TakeOver();
  CHECK_FALSE(Must(book().GetLimit(huge)).fault.empty());
  CHECK(Must(book().GetLimit(sound)).parts.value == Amount("3000"));
  Must(book().UpdateMarket({RequestId("back"), {}, {{"fx.USD", Decimal(100)}}}));
  shard.Restart();
  CHECK(Must(book().GetLimit(huge)).parts.limit == before.limit_without_orders);
}

}  // namespace
}  // namespace plimsoll
