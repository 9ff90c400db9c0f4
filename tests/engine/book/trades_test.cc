#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

TEST_CASE_METHOD(PaperBook, "a sale that arrives twice is booked once") {
  Must(Trade("long", Dollars("1")));
  CHECK_FALSE(Must(Trade("sale", Dollars("-1.5"))).repeated);
  CHECK(Must(Trade("sale", Dollars("-1.5"))).repeated);
  CHECK(Limit() == Amount("-3"));  // short 0.5
  CHECK_THAT(ErrorOf(Trade("sale", Dollars("1.5"))), Catch::StartsWith("side: differs"));
}

TEST_CASE_METHOD(PaperBook, "one exchange id is booked for both the buyer and the seller") {
  const AccountId seller("B");
  Must(book.OpenAccount(seller));
  CHECK(Must(Trade("x", Dollars("2", "99"))).value == Amount("2"));
  CHECK(Must(book.BookTrade({seller, TradeId("x"), Dollars("-2", "99")})).value == Amount("-2"));
  CHECK(book.GetStatus().trades == 2);
}

TEST_CASE_METHOD(PaperBook, "a late or oversized fill is booked, and nothing is released twice") {
  Fund("100");
  Must(Place("other", Dollars("1")));
  Must(Place("o", Dollars("5")));
  SECTION("after the cancel") {
    Must(Cancel("c", "o"));
    CHECK(Must(Fill("f", "o", "8")).limit == Amount("46"));
  }
  SECTION("beyond the order") {
    CHECK(Must(Fill("f", "o", "8")).limit == Amount("46"));
    CHECK(Must(Cancel("c", "o")).cancelled_notional == Decimal());
  }
  CHECK(Must(Fill("f", "o", "8")).repeated);
  CHECK_THAT(ErrorOf(Fill("f", "o", "8", Decimal(99))), Catch::StartsWith("price: differs"));
  CHECK_THAT(ErrorOf(Trade("f", Dollars("8"))), Catch::StartsWith("order_id: differs"));
  CHECK(Limit() == Amount("46"));
  CHECK(book.GetStatus().open_orders == 1);
  CHECK(EqualsRebuild(book, account));
}

TEST_CASE_METHOD(PaperBook, "a margin call looks past open orders") {
  Fund("100");
  Must(Place("o", Dollars("15")));
  const TradeResult first = Must(Trade("t1", Dollars("10")));
  CHECK(first.limit == Amount("-50"));
  CHECK_FALSE(first.margin_call);
  CHECK(Must(Trade("t2", Dollars("10"))).margin_call);
  Fund("20");
  CHECK_FALSE(State().margin_call);
}

TEST_CASE_METHOD(PaperBook, "collateral moves within the balance and the limit") {
  const auto move = [&](const char* id, const char* asset, const char* amount) {
    return book.MoveCollateral({account, RequestId(id), asset, Number(amount)});
  };
  CHECK(Must(move("1", "USD", "10")).limit == Amount("940"));
  CHECK(Must(move("1", "USD", "10")).balance == Decimal(10));
  CHECK_THAT(ErrorOf(move("1", "USD", "11")), Catch::StartsWith("amount: differs"));
  CHECK(Must(move("2", "RUB", "-1")).reason == Reason::kInsufficientBalance);
  CHECK(Must(move("3", "XAU", "1")).reason == Reason::kNotCollateral);
  CHECK_THAT(ErrorOf(move("4", "CHF", "1")), Catch::StartsWith("asset:"));
  CHECK_THAT(ErrorOf(move("", "USD", "1")), Catch::StartsWith("id: is missing"));

  Must(Place("o", Dollars("47")));  // needs 282, which is what 3 dollars give
  CHECK(Must(move("5", "USD", "-7.01")).reason == Reason::kInsufficientLimit);
  CHECK(Must(move("6", "USD", "-7")).accepted);
  CHECK(Limit() == Money());
}

TEST_CASE_METHOD(PaperBook, "margin received is owed back in its own currency") {
  Deal deal = Dollars("10", "90");
  deal.csa = "USD";
  deal.margin = Decimal(1);
  CHECK(Must(Trade("t", deal)).value == Amount("100"));
  CHECK(State().parts.value == Money());
  CHECK(Limit() == Amount("-54"));  // on 9 dollars
}

TEST_CASE("the event add-on takes the worst expert and each currency's worse side") {
  const std::string events =
      "event.expert.a.fx = '-3%'\nevent.expert.b.fx = '+5%'\n"
      "event.currency.USD = { up = '+2%', down = '-1%' }\n";
  PaperBook change(events);
  Must(change.Trade("t", Dollars("10", "98")));
  CHECK(change.State().parts.event == Amount("40"));
  PaperBook letter(events + "event_basis = 'since_clearing'");
  letter.Fund("1000");
  Must(letter.Trade("t", Dollars("10", "98")));
  CHECK(letter.State().parts.event == Amount("10"));  // each term holds the unsettled 20
}

TEST_CASE("concentration takes the worse side of the open orders") {
  PaperBook paper(
      "concentration = [{ factor = 'fx', levels = [{ above = 10, rate = 1 }, { above = 20, rate = "
      "2 }] }]");
  paper.Fund("1000");
  Must(paper.Trade("t", Dollars("15")));
  CHECK(paper.State().parts.concentration == Amount("5"));
  Must(paper.Place("sell", Dollars("-25")));
  CHECK(paper.State().parts.concentration == Amount("5"));
  Must(paper.Place("buy", Dollars("6")));
  CHECK(paper.State().parts.concentration == Amount("13"));
  Must(paper.Place("sell-more", Dollars("-20")));
  CHECK(paper.State().parts.concentration == Amount("40"));
  CHECK(paper.State().limit_without_orders == Amount("905"));
}

TEST_CASE_METHOD(PaperBook, "positions show deals as they were struck") {
  Fund("100");
  Deal deal = Dollars("5");
  deal.price = Par();
  Must(Place("o", deal));
  Must(Fill("f", "o", "2", Decimal(99)));
  const Positions positions = Must(book.ListPositions(account));
  CHECK(positions.collateral.at(0).amount == Decimal(100));
  CHECK(positions.trades.at(0).deal.price == Level(Decimal(99)));
  CHECK(positions.trades.at(0).value == Amount("2"));
  CHECK(positions.orders.at(0).deal.price == Level(Decimal(100)));
  CHECK(positions.orders.at(0).deal.end == When(Day("2024-04-15")));
  CHECK(positions.orders.at(0).open_notional == Decimal(3));
}

TEST_CASE_METHOD(PaperBook, "a load with a bad row applies none, and lists each") {
  Must(Trade("old", Dollars("1")));
  const std::vector<AccountLimit> before = book.ListLimits();
  Deal unknown = Dollars("1");
  unknown.currency = "CHF";
  BookRows rows{.collateral = {{"c.csv, row 2", {account, {}, "RUB", Decimal(50)}}},
                .trades = {{"t.csv, row 2", {AccountId("NEW"), TradeId("t"), Dollars("1")}},
                           {"t.csv, row 3", {account, TradeId("old"), Dollars("2")}}},
                .orders = {{"", {AccountId("NEW"), OrderId("o"), unknown}},
                           {"", {AccountId("a\nb"), OrderId("o"), Dollars("1")}}}};
  CHECK_THAT(ErrorOf(book.Load(rows)), Catch::StartsWith("t.csv, row 3: notional: differs") &&
                                           Contains("\norders[0]: currency:") &&
                                           Contains("\norders[1]: account: 'a\\x0Ab'"));
  CHECK(book.ListLimits() == before);
  rows.trades.pop_back();
  rows.orders.clear();
  CHECK(Must(book.Load(rows)).accounts.size() == 2);
  CHECK(Limit() == Amount("44"));
}

TEST_CASE_METHOD(PaperBook, "letter case finds a currency, and never opens a second account") {
  Fund("1", "usd");
  Fund("2", "USD");
  CHECK(Must(book.ListPositions(account)).collateral.at(0).amount == Decimal(3));
  CHECK_THAT(ErrorOf(book.OpenAccount(AccountId("a."))), Contains("too like 'A'"));
  CHECK_THAT(ErrorOf(book.Load({.accounts = {{"", AccountId("Б")}, {"", AccountId("б")}}})),
             Contains("'б' is too like 'Б'"));
}

TEST_CASE("the number of accounts is bounded") {
  Book book(PaperMarket(), {.max_accounts = 1});
  CHECK(Must(book.OpenAccount(AccountId("A"))));
  CHECK_FALSE(Must(book.OpenAccount(AccountId("A"))));
  CHECK(absl::IsOutOfRange(book.OpenAccount(AccountId("B")).status()));
  CHECK(absl::IsOutOfRange(book.Load({.accounts = {{"", AccountId("B")}}}).status()));
}

}  // namespace
}  // namespace plimsoll
