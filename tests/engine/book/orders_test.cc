#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

TEST_CASE_METHOD(PaperBook, "an order gets its four figures") {
  Fund("1000");
  Must(Trade("long", Dollars("50")));
  const Order order{account, OrderId("sell"), Dollars("-80", "99")};
  // It loses 80 at once, and 480 more if the dollar rises, when the trade gains 300.
  const Decision expected{true,          Reason::kWithinLimit, Amount("620"), Amount("80"),
                          Amount("740"), Amount("560"),        false,         1};
  CHECK(Must(book.CheckOrder(order)) == expected);
  CHECK(Must(book.CheckOrder(order, Figures::kDecision)) ==
        Decision{true, Reason::kWithinLimit, Amount("620"), Amount("80"), {}, {}, false, 1});
  CHECK(Limit() == Amount("700"));
  CHECK(Must(book.PlaceOrder(order)) == expected);
  CHECK(Limit() == Amount("620"));
  CHECK(State().limit_without_orders == Amount("700"));
}

TEST_CASE_METHOD(PaperBook, "an order may take the room to the last digit, and no more") {
  Fund("60");
  CHECK(ReasonFor("over", Dollars("10.0001")) == Reason::kInsufficientLimit);
  CHECK(ReasonFor("all", Dollars("10")) == Reason::kWithinLimit);
  CHECK(Limit() == Money());
}

TEST_CASE_METHOD(PaperBook, "a cancel gives the room back to the last digit") {
  Fund("100.0001");
  const AccountLimit before = State();
  CHECK(Must(Place("big", Dollars("16.123456789", "100.07"))).accepted);
  CHECK(Limit() < Amount("3"));
  CHECK(Must(Cancel("c", "big")).cancelled_notional == Number("16.123456789"));
  CHECK(State() == before);
}

TEST_CASE_METHOD(PaperBook,
                 "an order for 5, with 1 filled and the rest cancelled, is a trade of 1") {
  Fund("100");
  Must(Place("five", Dollars("5", "101")));
  CHECK(Must(Fill("one", "five", "1")).limit == Amount("65"));
  CHECK(Must(Cancel("c", "five")).cancelled_notional == Decimal(4));
  PaperBook other;
  other.Fund("100");
  Must(other.Trade("one", Dollars("1", "101")));
  CHECK(State() == other.State());
}

TEST_CASE_METHOD(PaperBook, "with no room, one order at a time may close the position at a loss") {
  Fund("500");
  Must(Trade("long", Dollars("100")));
  CHECK(ReasonFor("adds", Dollars("1")) == Reason::kInsufficientLimit);
  CHECK(ReasonFor("gives-away", Dollars("-100", "93")) == Reason::kInsufficientLimit);
  CHECK(ReasonFor("harmless", Dollars("-10")) == Reason::kNoWorse);
  CHECK(ReasonFor("closes", Dollars("-50", "99.9")) == Reason::kTradeOut);
  CHECK(ReasonFor("second", Dollars("-10")) == Reason::kTradeOutOrderOpen);

  SECTION("a cancel frees the place") { Must(Cancel("c", "closes")); }
  SECTION("so does a whole fill, and not a part") {
    Must(Fill("f1", "closes", "1"));
    CHECK(ReasonFor("third", Dollars("-1")) == Reason::kTradeOutOrderOpen);
    Must(Fill("f2", "closes", "49"));
  }
  CHECK(Must(Place("last", Dollars("-1"))).accepted);
}

TEST_CASE_METHOD(PaperBook, "a bid far below the market buys no room for a sale") {
  Fund("599");
  Must(Trade("long", Dollars("100")));
  const Decision bid = Must(Place("bid", Dollars("1000", "80")));
  CHECK(Must(bid.limit_if_filled) > Money());
  CHECK_FALSE(bid.accepted);
  CHECK_FALSE(Must(Place("sale", Dollars("-1000"))).accepted);
}

TEST_CASE_METHOD(PaperBook, "an order of an unknown code is refused") {
  const Order order{AccountId("NOBODY"), OrderId("o"), Dollars("1", "1")};
  const Decision refused{.reason = Reason::kUnknownAccount, .market_version = 1};
  CHECK(Must(book.CheckOrder(order)) == refused);
  CHECK(Must(book.PlaceOrder(order)) == refused);
  CHECK(absl::IsNotFound(book.BookTrade({order.account, TradeId("t"), order.deal}).status()));
  CHECK(book.GetStatus().accounts == 1);
}

TEST_CASE_METHOD(PaperBook, "an order with a cash flow today is refused") {
  Fund("1000");
  Deal deal = Dollars("1");
  deal.end = Day("2024-03-15");
  CHECK(Must(Place("today", deal)) ==
        Decision{.reason = Reason::kPastCashFlow, .market_version = 1});
  CHECK(Must(Trade("gone", deal)).limit == Amount("1000"));
}

TEST_CASE_METHOD(PaperBook, "a retry gets the first answer, and a reused id names the field") {
  Fund("100");
  Decision first = Must(Place("o", Dollars("10")));
  first.repeated = true;
  CHECK(Must(Place("o", Dollars("10"))) == first);
  CHECK(Limit() == Amount("40"));
  const absl::Status reused = Place("o", Dollars("10", "101")).status();
  CHECK(absl::IsAlreadyExists(reused));
  CHECK_THAT(ErrorOf(reused), Catch::StartsWith("price: differs"));

  CHECK_FALSE(Must(Place("refused", Dollars("10"))).accepted);
  CHECK_FALSE(Must(Cancel("c", "o")).repeated);
  CHECK(Must(Cancel("c", "o")).repeated);
  CHECK_THAT(ErrorOf(Cancel("c", "refused")), Catch::StartsWith("order_id: differs"));
  CHECK_FALSE(Must(Place("refused", Dollars("10"))).accepted);
  CHECK(Must(Place("o", Dollars("10"))).repeated);
  CHECK(Limit() == Amount("100"));
}

TEST_CASE_METHOD(PaperBook, "an amendment is judged in place of its order") {
  Fund("100");
  Must(Place("o", Dollars("10")));
  const Decision larger = Must(Amend("a1", "o", Decimal(15)));
  CHECK(larger.accepted);
  CHECK(larger.reserved == Amount("30"));
  CHECK_FALSE(Must(Amend("a2", "o", std::nullopt, Decimal(101))).accepted);
  CHECK(Limit() == Amount("10"));

  Must(Fill("f", "o", "5"));
  CHECK(Must(Amend("a3", "o", Decimal(6))).reserved == Amount("-54"));
  CHECK(Must(Amend("a1", "o", Decimal(15))).repeated);
  CHECK(Limit() == Amount("64"));
  CHECK_THAT(ErrorOf(Amend("a1", "o", Decimal(16))), Catch::StartsWith("notional: differs"));
  CHECK_THAT(ErrorOf(Amend("a4", "o", Decimal(5))), Contains("already filled"));
  CHECK(absl::IsNotFound(Amend("a5", "other", Decimal(1)).status()));
  Must(Cancel("c", "o"));
  CHECK(Must(Amend("a6", "o", Decimal(7))).reason == Reason::kOrderClosed);
}

TEST_CASE_METHOD(PaperBook, "amending cannot open a second trade-out order") {
  Fund("500");
  Must(Trade("long", Dollars("100")));
  REQUIRE(ReasonFor("harmless", Dollars("-10")) == Reason::kNoWorse);
  REQUIRE(ReasonFor("closes", Dollars("-50", "99.9")) == Reason::kTradeOut);
  CHECK(Must(Amend("a1", "harmless", std::nullopt, Number("99.9"))).reason ==
        Reason::kTradeOutOrderOpen);
  CHECK(Must(Amend("a2", "harmless", Decimal(5))).accepted);
  CHECK(Must(Amend("a3", "closes", Decimal(40))).accepted);
  CHECK(ReasonFor("second", Dollars("-10", "99.9")) == Reason::kTradeOutOrderOpen);
  CHECK(Must(Amend("a4", "closes", std::nullopt, Number("99.5"))).reason == Reason::kTradeOut);
}

TEST_CASE_METHOD(PaperBook,
                 "an amount too large to hold exactly is an error, and changes nothing") {
  Fund("9e13");
  const AccountLimit before = State();
  CHECK(absl::IsOutOfRange(Place("huge", Dollars("1e15", "1e15")).status()));
  CHECK(absl::IsOutOfRange(Place("sum", Dollars("2e12")).status()));
  CHECK(absl::IsOutOfRange(Trade("sum", Dollars("2e12")).status()));
  CHECK(absl::IsOutOfRange(
      book.MoveCollateral({account, RequestId("m"), "RUB", Number("2e13")}).status()));
  CHECK(State() == before);
  CHECK(Must(Must(Place("fits", Dollars("1e12"))).reserved).ToDouble() ==
        Approx(6e12).epsilon(1e-14));
}

TEST_CASE_METHOD(PaperBook, "deals that share their future flows do not share their past") {
  const auto reason_from = [&](std::string_view start) {
    const Deal swap{.product = Product::kIrs,
                    .side = Side::kPay,
                    .currency = "RUB",
                    .notional = Decimal(100),
                    .start = Day(start),
                    .end = Day("2025-03-04"),
                    .rate = Decimal(1),
                    .index = "FLAT3M"};
    return Must(book.CheckOrder({account, {}, swap})).reason;
  };
  CHECK(reason_from("2024-03-04") == Reason::kWithinLimit);
  CHECK(reason_from("2023-12-04") == Reason::kPastCashFlow);
  CHECK(reason_from("2024-03-04") == Reason::kWithinLimit);
}

}  // namespace
}  // namespace plimsoll
