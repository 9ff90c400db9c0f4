// Today's values stand until newer ones replace them.

#include <rapidcheck.h>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/random_deals.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

std::string HistoryRow(const std::string& date, const std::string& dollar) {
  return date + "," + dollar +
         ",72.71,6.91,7.01,7.05,7.12,7.22,7.27,7.33,7.35,7.36,2.54,2.70,2.84,3.00,3.04\n";
}

std::optional<double> ObservedDollar(const Book& book, std::string_view day) {
  const std::shared_ptr<const Market> market = BookView(book).market();
  const MarketData& data = market->data();
  return data.factors[Must(FactorsUnder(data, "fx.USD")).front()].history->On(Day(day));
}

TEST_CASE_METHOD(SampleBook,
                 "a cleared price stays through later clearings, and joins the history") {
  Must(book().BookTrade({buyer, TradeId("t"), MillionDollars(Side::kBuy, "2025-07-03", "63")}));
  Clear("2025-07-01", {{"fx.USD", "70"}, {"curve.RUB.5Y", "8"}});
  Restart();
  Clear("2025-07-02");
  CHECK(Today("fx.USD") == 70);
  CHECK(Today("curve.RUB.5Y") == Approx(8));
  CHECK(Gain(buyer).ToDouble() == Approx(7e6).epsilon(0.01));
  CHECK(ObservedDollar(book(), "2025-07-01") == 70);
  CHECK_FALSE(ObservedDollar(book(), "2025-07-02"));

  // A file that later supplies the date has the last word.
  AppendTo("synthetic_history.csv", HistoryRow("2025-07-01", "69"));
  Must(book().RunClearing(Change("2025-07-03"), Files()));
  CHECK(ObservedDollar(book(), "2025-07-01") == 69);
  CHECK(Today("fx.USD") == 69);
}

TEST_CASE_METHOD(SampleBook, "files that are sent again for a new listing keep the live prices") {
  LoadTables();
  const AccountId code("STRETCHED");
  Deposit(book(), code, "10000000");
  REQUIRE_FALSE(Must(book().GetLimit(code)).margin_call);
  Update({{"fx.USD", "72"}, {"listed.USD-SEP", "66000"}, {"commodity.WHEAT", "15500"}});
  const AccountLimit called = Must(book().GetLimit(code));
  REQUIRE(called.margin_call);
  AppendTo("options.csv", "USD-SEP-C70000,USD-SEP,call,70000,2025-09-18,margined,14,\n");
  Resend();
  CHECK(Today("fx.USD") == 72);
  CHECK(Today("listed.USD-SEP") == 66'000);
  CHECK(Today("commodity.WHEAT") == 15'500);
  CHECK(Today("listed.USD-SEP-C70000") > 0);
  CHECK(Must(book().GetLimit(code)).parts == called.parts);
  CHECK_FALSE(Must(book().MoveCollateral({code, RequestId("w"), "RUB", Decimal(-1)})).accepted);

  SECTION("but one that differs from what they gave before is newer") {
    Edit({{"price = 15000", "price = 15100"}});
    Resend();
    CHECK(Today("commodity.WHEAT") == 15'100);
    CHECK(Today("fx.USD") == 72);
  }
  SECTION("and so is one that is dated later") {
    AppendTo("synthetic_history.csv", HistoryRow("2025-07-01", "71"));
    Must(book().RunClearing(Change("2025-07-01"), Files()));
    CHECK(Today("fx.USD") == 71);
    CHECK(Today("listed.USD-SEP") == 66'000);
  }
  SECTION("and a reset takes every value from them") {
    MarketChange reset = Change("", {{"commodity.WHEAT", "15200"}});
    reset.reset_values = true;
    Must(book().UpdateMarket(reset, GENERATE(true, false) ? Files() : nullptr));
    CHECK(Today("fx.USD") == 62.99);
    CHECK(Today("listed.USD-SEP") == 65'000);
    CHECK(Today("commodity.WHEAT") == 15'200);
  }
}

TEST_CASE_METHOD(SampleBook, "a fixing is set by its name, and outlasts the files") {
  const Trade swap{buyer, TradeId("t"), TwoDaySwap()};
  Must(book().BookTrade(swap));
  CHECK_THAT(ErrorOf(book().RunClearing(Change("2025-07-02"))),
             Contains("RUB3M has no fixing for 2025-07-01"));
  CHECK_THAT(ErrorOf(book().UpdateMarket(Change("", {{"index.RUB3M@2025-07-01", "9"}}))),
             Contains("is after the market's date"));
  CHECK_THAT(ErrorOf(book().UpdateMarket(Change("", {{"index.RUB3M@July", "9"}}))),
             Contains("'July' is not a date"));
  if (GENERATE(true, false)) {
    Clear("2025-07-01", {{"index.RUB3M", "9"}});
  } else {
    Clear("2025-07-02", {{"index.RUB3M@2025-07-01", "9"}});
  }
  Restart();
  // Two days at 2% over the fixed rate.
  CHECK(FlowsOf(Must(book().RunClearing(Change("2025-07-04"), Files())), buyer) ==
        "2025-07-04 cash_flow 4000 RUB; ");
}

TEST_CASE_METHOD(SampleBook, "a settlement price that breaks min_margin raises the limit L") {
  const ClearingResult cleared = Clear("2025-07-01", {{"listed.USD-SEP", "66800"}});
  CHECK_THAT(JoinLines(cleared.market.warnings), Contains("USD-SEP rises from 2000 to 2004"));
  Must(book().RunClearing(Change("2025-07-02"), Files()));
  CHECK(book().GetBaseMargins().instruments.front().sell == Amount("4008"));  // 6% of 66,800
  Update({{"listed.USD-SEP", "65000"}});
  CHECK(book().GetBaseMargins().instruments.front().sell == Amount("4000"));
}

TEST_CASE("a cleared par quote stays, and its zero rate joins the history") {
  const TempFolder folder;
  const std::filesystem::path quotes =
      folder.Write("quotes.csv", "date,1Y\n2024-03-14,10\n2024-03-15,10\n");
  PaperBook paper(
      fmt::format("curve.PAR = {{ file = '{}', quotes.deposits = ['1Y'] }}\n"
                  "currency.EUR.discount = 'PAR'\nfx.EUR.value = 1\n",
                  quotes.string()));
  Must(paper.book.RunClearing(
      {.as_of = Day("2024-03-18"), .values = {{"curve.PAR.1Y", Decimal(25)}}}));
  Must(paper.book.RunClearing({.as_of = Day("2024-03-19")}));
  const Deal euros{.product = Product::kPayment,
                   .side = Side::kReceive,
                   .currency = "EUR",
                   .notional = Decimal(1'000),
                   .end = Tenor::Years(1)};
  CHECK(Must(paper.Trade("t", euros)).value == Amount("800"));
  const std::shared_ptr<const Market> market = BookView(paper.book).market();
  const Factor& zero =
      market->data().factors[Must(FactorsUnder(market->data(), "curve.PAR")).front()];
  CHECK(Must(zero.history->On(Day("2024-03-18"))) == Approx(0.25));
}

TEST_CASE_METHOD(SampleBook, "a loss lowers the limit") {
  LoadTables();
  const auto stretched = [&] { return Must(book().GetLimit(AccountId("STRETCHED"))); };
  const AccountLimit before = stretched();
  CHECK(before.parts.limit.ToDouble() == Approx(-934'794).margin(1));
  Update({{"fx.USD", "63.8"}});
  CHECK(stretched().parts.limit < before.parts.limit - Amount("1600000"));
}

// A deal of one product, and a move of its own price against it.
std::pair<Deal, MarketChange> DealAndAdverseMove(Dice& dice) {
  const bool buys = dice.OneIn(2);
  const auto against = [&](Decimal price, Decimal move) {
    return buys ? price - move : price + move;
  };
  MarketChange move{RequestId("move")};
  Deal deal = Dollars(buys ? "1" : "-1");
  deal.notional = Decimal(dice.From(1, 30'000) * 1'000);
  deal.end = Tenor::Months(dice.From(1, 24));
  deal.price = Par();
  const int kind = dice.From(0, 3);
  if (kind == 0) {
    move.values["fx.USD"] = against(Number("62.99"), dice.Hundredths(1, 900));
  } else if (kind == 1) {
    deal = Contracts("USD-SEP", dice.From(1, 500) * (buys ? 1 : -1));
    move.values["listed.USD-SEP"] = against(Decimal(65'000), Decimal(dice.From(1, 9'000)));
  } else if (kind == 2) {
    deal = Wheat(dice.From(1, 30'000) * (buys ? 1 : -1), 0, "15000");
    deal.end = Tenor::Days(dice.From(1, 200));
    move.values["commodity.WHEAT"] = against(Decimal(15'000), Decimal(dice.From(1, 3'000)));
  } else {
    deal = {.product = Product::kIrs,
            .side = buys ? Side::kPay : Side::kReceive,
            .currency = "RUB",
            .notional = Decimal(int64_t{dice.From(1, 3'000)} * 1'000'000),
            .start = Tenor::BusinessDays(2),
            .end = Tenor::Years(dice.From(1, 10)),
            .rate = Par(),
            .index = "RUB3M"};
    const Decimal shift = dice.Hundredths(1, 300);
    for (const auto& [tenor, rate] : SampleBook::Values{{"3M", "7.01"},
                                                        {"6M", "7.05"},
                                                        {"1Y", "7.12"},
                                                        {"2Y", "7.22"},
                                                        {"3Y", "7.27"},
                                                        {"5Y", "7.33"},
                                                        {"7Y", "7.35"},
                                                        {"10Y", "7.36"}})
      move.values["curve.RUB." + tenor] = against(Number(rate), shift);
  }
  return {deal, move};
}

void RequireLossNeverRaisesLimit() {
  Dice dice(*rc::gen::resize(100, rc::gen::arbitrary<uint64_t>()));
  for (int trial = 0; trial < 4; ++trial) {
    const auto [deal, move] = DealAndAdverseMove(dice);
    Book book(SampleMarket());
    const AccountId code("A");
    Deposit(book, code, "1000000");
    const Money before = Must(book.BookTrade({code, TradeId("t"), deal})).limit;
    Must(book.UpdateMarket(move));
    const bool limit_rose = Must(book.GetLimit(code)).parts.limit > before;
    RC_ASSERT_FALSE(limit_rose);
  }
}

TEST_CASE("a move against a code with one forward, future or swap never raises its limit") {
  CHECK(rc::check(&RequireLossNeverRaisesLimit));
}

}  // namespace
}  // namespace plimsoll
