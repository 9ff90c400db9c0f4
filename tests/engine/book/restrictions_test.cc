#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

TEST_CASE_METHOD(PaperBook, "a suspended code opens nothing and withdraws nothing") {
  Fund("1000");
  Must(Place("o", Dollars("10")));
  const RestrictionResult result =
      Must(book.RestrictCode({account, RequestId("r"), Trading::kSuspended}));
  CHECK(result.cancelled_orders == 0);
  CHECK(State().trading == Trading::kSuspended);
  CHECK(ReasonFor("new", Dollars("-1")) == Reason::kSuspended);
  CHECK(Must(Amend("up", "o", Decimal(11))).reason == Reason::kSuspended);
  CHECK(Must(book.MoveCollateral({account, RequestId("w"), "RUB", Decimal(-1)})).reason ==
        Reason::kSuspended);

  CHECK(Must(Amend("down", "o", Decimal(8))).accepted);
  Must(Fill("f", "o", "5"));
  Fund("30");
  CHECK(Limit() == Amount("982"));

  Must(book.RestrictCode({account, RequestId("again"), Trading::kOpen}));
  CHECK(Must(book.RestrictCode({account, RequestId("r"), Trading::kSuspended})).repeated);
  CHECK(ReasonFor("later", Dollars("1")) == Reason::kWithinLimit);
}

TEST_CASE_METHOD(PaperBook, "a code that may only trade out has one order that lowers its risk") {
  Fund("1000");
  Must(Trade("t", Dollars("10")));
  Must(book.RestrictCode({account, RequestId("r"), Trading::kTradeOutOnly}));
  CHECK(ReasonFor("more", Dollars("1")) == Reason::kTradeOutOnly);
  CHECK(ReasonFor("past flat", Dollars("-21")) == Reason::kTradeOutOnly);
  CHECK(ReasonFor("out", Dollars("-10")) == Reason::kTradeOut);
  CHECK(ReasonFor("twice", Dollars("-10")) == Reason::kTradeOutOrderOpen);
}

TEST_CASE_METHOD(PaperExchange, "one step cancels the orders of a code and of its sections") {
  Fund("100000");
  const Money before = Limit();
  REQUIRE(Must(Place("o", Dollars("10"))).accepted);
  REQUIRE(PlaceIn(first, "o", Contracts("JUN", 2)).accepted);
  REQUIRE(PlaceIn(second, "o", Contracts("SEP", -3)).accepted);
  const Restriction restriction{account, RequestId("r"), Trading::kSuspended, true};
  const RestrictionResult result = Must(book.RestrictCode(restriction));
  CHECK(result.cancelled_orders == 3);
  CHECK(result.limit == before);
  CHECK(book.GetStatus().open_orders == 0);
  CHECK(EqualsRebuild(book, account));
  CHECK(Must(book.RestrictCode(restriction)).cancelled_orders == 3);
  CHECK(PlaceIn(first, "new", Contracts("JUN", 1)).reason == Reason::kSuspended);

  CHECK(Must(book.RestrictCode({first, RequestId("x"), Trading::kOpen})).trading ==
        Trading::kSuspended);
  CHECK_THAT(ErrorOf(book.RestrictCode({account, RequestId("x")})), Contains("trading: "));
  CHECK_THAT(ErrorOf(book.RestrictCode({account, RequestId("r"), Trading::kOpen})),
             Contains("differs"));
}

TEST_CASE_METHOD(MirroredExchange, "a restriction binds a broker or a section, and none above it") {
  Fund("100000");
  Hold(first, Contracts("JUN", 2));
  for (const AccountId& in : {account, first, second}) PlaceIn(in, "o", Contracts("SEP", 1));
  CHECK(Must(book.RestrictCode({first, NewId(), Trading::kSuspended, true})).cancelled_orders == 1);
  CHECK(PlaceIn(first, "1", Contracts("JUN", -1)).reason == Reason::kSuspended);
  CHECK(PlaceIn(second, "1", Contracts("SEP", 1)).accepted);
  copies.Check();

  CHECK(Must(book.RestrictCode({broker, NewId(), Trading::kTradeOutOnly, true})).cancelled_orders ==
        2);
  CHECK(Must(book.GetLimit(first)).trading == Trading::kSuspended);
  Must(book.RestrictCode({first, NewId(), Trading::kOpen}));
  CHECK(PlaceIn(second, "2", Contracts("JUN", 1)).reason == Reason::kTradeOutOnly);
  CHECK(PlaceIn(first, "2", Contracts("JUN", -1)).reason == Reason::kClosing);
  CHECK(PlaceIn(account, "2", Contracts("JUN", 1)).reason == Reason::kWithinLimit);
  copies.Check();
}

TEST_CASE("a code has only so many open orders") {
  Book book(PaperMarket(), {.max_open_orders = 2});
  const AccountId a("A");
  Deposit(book, a, "1000");
  const auto place = [&](const char* id) {
    return Must(book.PlaceOrder({a, OrderId(id), Dollars("1")}));
  };
  CHECK(place("1").accepted);
  CHECK(place("2").accepted);
  CHECK(place("3").reason == Reason::kTooManyOrders);
  CHECK(Must(book.AmendOrder({a, RequestId("a"), OrderId("2"), Decimal(2)})).accepted);
  Must(book.FillOrder({a, TradeId("f"), OrderId("1"), Decimal(1)}));
  CHECK(place("4").accepted);
}

}  // namespace
}  // namespace plimsoll
