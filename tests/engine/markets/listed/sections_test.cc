#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

TEST_CASE_METHOD(PaperExchange, "one section's gain never covers another's loss") {
  Hold(first, Contracts("JUN", 3));
  Hold(second, Contracts("JUN", -2));
  CHECK(PartsOf(first).listed_margin == Amount("300"));
  CHECK(PartsOf(second).listed_margin == Amount("200"));
  CHECK(PartsOf(broker).listed_margin == Amount("300"));  // they lose in opposite scenarios
  Hold(account, Contracts("JUN", -1));                    // the code's own is another broker
  CHECK(PartsOf(account).listed_margin == Amount("400"));
  CHECK(Limit() == Amount("-400"));
}

TEST_CASE_METHOD(PaperExchange, "a spread needs its larger leg, and lone groups add up") {
  Hold(first, Contracts("JUN", 1));
  Hold(first, Contracts("SEP", -1));
  CHECK(PartsOf(first).listed_margin == Amount("120"));
  Hold(first, Contracts("MAR", -1));
  CHECK(PartsOf(first).listed_margin == Amount("160"));
}

TEST_CASE_METHOD(PaperExchange, "a lone position, which keeps no rows, counts for all its broker") {
  Fund("10000");
  Hold(first, Contracts("JUN", 3));  // It loses 300 at the lowest price.
  const auto reserved = [&](const AccountId& in, const Deal& deal) {
    return Must(Must(book.CheckOrder({in, {}, deal})).reserved);
  };
  CHECK(reserved(first, Contracts("JUN", 1)) == Amount("100"));
  CHECK(reserved(first, Contracts("SEP", 1)) == Amount("120"));
  CHECK(reserved(second, Contracts("SEP", 1)) == Amount("120"));
  CHECK(reserved(second, Contracts("SEP", -3)) == Amount("60"));  // It loses 360 at the highest.

  CHECK(PlaceIn(second, "o", Contracts("SEP", 1)).limit_after == Amount("9580"));
  Must(book.CancelOrder({second, RequestId("c"), OrderId("o")}));
  CHECK(Limit() == Amount("9700"));
  Hold(first, Contracts("JUN", -3));
  CHECK(Limit() == Amount("10000"));
}

TEST_CASE("a check beside a lone position gives the limit of a code that never had one") {
  Dice dice(GENERATE(1U, 2U, 3U, 4U));
  const AccountId code("A");
  const AccountId broker("B");
  const std::array sections = {AccountId("S1"), AccountId("S2")};
  for (int draw = 0; draw < 40; ++draw) {
    Book lone(SampleMarket());
    Book order_first(SampleMarket());
    for (Book* book : {&lone, &order_first}) {
      Deposit(*book, code, "90000000000");
      Must(book->DefineAccount({broker, code}));
      Must(book->DefineAccount({sections[0], broker}));
      Must(book->DefineAccount({sections[1], broker, std::nullopt, /*price_advantage=*/true}));
    }
    const Trade trade{sections.at(dice.Below(2)), TradeId("t"), RandomListedDeal(dice)};
    const Order order{sections.at(dice.Below(2)), OrderId("o"), RandomListedDeal(dice)};
    if (!Must(order_first.PlaceOrder(order)).accepted) continue;
    for (Book* book : {&lone, &order_first}) Must(book->BookTrade(trade));
    REQUIRE(Must(lone.CheckOrder(order)).limit_after ==
            Must(order_first.GetLimit(code)).parts.limit);
    Must(lone.PlaceOrder(order));
    REQUIRE(lone.ListLimits() == order_first.ListLimits());

    // A rebuilt code has no rows for the position, so these match only if the rows go again.
    for (Book* book : {&lone, &order_first}) {
      Must(book->CancelOrder({order.account, RequestId("c"), order.id}));
      REQUIRE(EqualsRebuild(*book, code));
    }
  }
}

TEST_CASE_METHOD(PaperExchange,
                 "losses and premiums count at once, and gains only after a clearing") {
  Hold(first, Contracts("JUN", 2, "1010"));
  Hold(first, Contracts("MAR", 1, "190"));
  CHECK(PartsOf(first).listed_cash == Amount("-20"));
  Hold(first, Contracts("JUN", -2, "1003"));  // closed, at a loss of 14
  Hold(second, Contracts("P950", -4, "3"));
  CHECK(PartsOf(first).listed_cash == Amount("-14"));
  CHECK(PartsOf(account).listed_cash == Amount("-2"));
  Must(book.CancelTrade({first, RequestId("undo"), TradeId("t3")}));
  CHECK(PartsOf(first).listed_cash == Amount("-20"));
  CHECK(EqualsRebuild(book, account));
}

TEST_CASE_METHOD(PaperExchange, "price advantage lowers the margin of a position and of an order") {
  Fund("10000");
  Hold(first, Contracts("JUN", 2, "980"));
  CHECK(PartsOf(first).listed_margin == Amount("200"));
  Allot(first, std::nullopt, true);
  CHECK(PartsOf(first).listed_margin == Amount("160"));
  CHECK(PlaceIn(first, "more", Contracts("JUN", 1, "970")).reserved == Amount("70"));
  // Against the position, the better price of a sale gives nothing.
  CHECK(PlaceIn(first, "less", Contracts("JUN", -9, "1030")).reserved == Amount("430"));
  CHECK(EqualsRebuild(book, account));
}

TEST_CASE_METHOD(PaperExchange, "an order must fit at every level that has an allotment") {
  Fund("500");
  Allot(broker, Decimal(300));
  Allot(first, Decimal(200));
  CHECK(PlaceIn(first, "a", Contracts("JUN", 3)).reason == Reason::kInsufficientAllotment);
  CHECK(PlaceIn(first, "b", Contracts("JUN", 2)).reason == Reason::kWithinLimit);
  CHECK(PlaceIn(second, "c", Contracts("JUN", 2)).reason == Reason::kInsufficientAllotment);
  CHECK(PlaceIn(second, "d", Contracts("JUN", 1)).reason == Reason::kWithinLimit);
  CHECK(PlaceIn(account, "e", Contracts("JUN", 3)).reason == Reason::kInsufficientLimit);
  CHECK(PartsOf(first).limit == Money());
  CHECK(PartsOf(second).limit == Money());  // its broker's
  CHECK(Limit() == Amount("200"));
}

TEST_CASE_METHOD(PaperExchange, "a futures order must lie within the price limits") {
  Fund("10000");
  CHECK(PlaceIn(first, "a", Contracts("JUN", 1, "1050")).reserved == Amount("150"));
  CHECK(PlaceIn(first, "b", Contracts("JUN", 1, "1050.01")).reason == Reason::kOutsidePriceLimits);
  CHECK(PlaceIn(first, "c", Contracts("JUN", -1, "949")).reason == Reason::kOutsidePriceLimits);
  CHECK(Must(book.AmendOrder({first, RequestId("m"), OrderId("a"), {}, Decimal(1051)})).reason ==
        Reason::kOutsidePriceLimits);
  Hold(first, Contracts("JUN", 1, "2000"));  // a trade is a fact
  CHECK(PartsOf(first).listed_cash == Amount("-1050"));
}

TEST_CASE_METHOD(PaperExchange, "with no room, orders that only close a position still pass") {
  Hold(first, Contracts("JUN", 3));
  CHECK(PlaceIn(first, "a", Contracts("JUN", -2, "950")).reason == Reason::kClosing);
  SECTION("until they would cross zero") {
    CHECK(PlaceIn(first, "b", Contracts("JUN", -1, "950")).reason == Reason::kClosing);
    CHECK(PlaceIn(first, "c", Contracts("JUN", -1, "950")).reason != Reason::kClosing);
  }
  SECTION("unless an option leans on it") {
    Hold(first, Contracts("C950", -3));
    CHECK_FALSE(PlaceIn(first, "b", Contracts("JUN", -1, "950")).accepted);
  }
}

TEST_CASE_METHOD(PaperExchange, "each level has one trade-out order") {
  Fund("100000");
  Allot(first, Decimal(0));
  Hold(first, Contracts("C950", -2));
  CHECK(PlaceIn(first, "a", Contracts("C950", 1, "51")).reason == Reason::kTradeOut);
  CHECK(PlaceIn(first, "b", Contracts("C950", 1, "51")).reason == Reason::kTradeOutOrderOpen);
  CHECK(PlaceIn(second, "c", Contracts("JUN", 1)).reason == Reason::kWithinLimit);
  CHECK(Must(book.GetLimit(first)).margin_call);
  CHECK_FALSE(State().margin_call);
}

TEST_CASE_METHOD(PaperExchange, "a cycle or a wrong depth among accounts changes nothing") {
  const auto load = [&](std::initializer_list<std::pair<const char*, const char*>> parents) {
    BookRows rows;
    for (const auto& [name, parent] : parents)
      rows.account_terms.push_back({"", {AccountId(name), AccountId(parent)}});
    return ErrorOf(book.Load(rows));
  };
  CHECK_THAT(load({{"C", ""}, {"X", "Y"}, {"Y", "X"}}), Contains("cycle: 'X' under 'Y' under 'X'"));
  CHECK_THAT(load({{"X", "X"}}), Contains("cycle"));
  CHECK_THAT(load({{"X", "S1"}}), Contains("parent: 'S1' is a section"));
  CHECK_THAT(load({{"X", "NONE"}}), Contains("parent: 'NONE' is not open"));
  CHECK_THAT(load({{"S1", "A"}}), Contains("cannot be moved"));
  CHECK(book.GetStatus().accounts == 4);
  CHECK(load({{"Z", "Y"}, {"Y", "X"}, {"X", ""}}) == "(no error)");
  CHECK(Must(book.GetLimit(AccountId("Z"))).level == AccountLevel::kSection);
}

TEST_CASE_METHOD(PaperExchange, "a section holds listed deals only, of sizes that stay exact") {
  CHECK_THAT(ErrorOf(book.BookTrade({first, TradeId("t"), Dollars("1")})),
             Contains("holds only listed deals"));
  CHECK_THAT(ErrorOf(book.MoveCollateral({broker, RequestId("m"), "RUB", Decimal(1)})),
             Contains("goes to its code"));
  CHECK_THAT(ErrorOf(book.CheckOrder({first, {}, Contracts("JUM", 1)})),
             Contains("did you mean 'JUN'"));
  Deal huge = Contracts("JUN", 1, "1e10");
  huge.quantity = Number("1e10");
  CHECK(absl::IsOutOfRange(book.BookTrade({first, TradeId("t"), huge}).status()));
  CHECK(Limit() == Money());
}

}  // namespace
}  // namespace plimsoll
