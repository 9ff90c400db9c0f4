#include "plimsoll/tests/support/paper_exchange.h"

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
