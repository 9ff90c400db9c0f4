// Each flow is settled exactly once, however late a fill comes and whatever happens to calendars.

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

// The sample on Thursday 2025-06-26, with these holidays for the rouble.
SampleBook::Edits FromThursday(const std::string& holidays) {
  return {{"as_of = 2025-06-30", "as_of = 2025-06-26"},
          {"discount = \"RUB\"", "discount = \"RUB\"\ncalendar = \"RU\""},
          {"[calendar.US]", "[calendar.RU]\nholidays = [" + holidays + "]\n[calendar.US]"}};
}

Deal CallOnMillion(std::string_view expiry, std::string_view strike) {
  return {.product = Product::kFxOption,
          .side = Side::kBuy,
          .currency = "USD",
          .notional = Decimal(1'000'000),
          .end = Day(expiry),
          .type = OptionType::kCall,
          .strike = Number(strike)};
}

// Both sides' orders are accepted, and only the buyer's is filled.
void MatchAndFillBuyer(const SampleBook& sample, Deal deal) {
  const Decimal size = deal.notional.value_or(deal.quantity.value_or(Decimal()));
  REQUIRE(Must(sample.book().PlaceOrder({sample.buyer, OrderId("o"), deal})).accepted);
  deal.side = Side::kSell;
  REQUIRE(Must(sample.book().PlaceOrder({sample.seller, OrderId("o"), deal})).accepted);
  Must(sample.book().FillOrder({sample.buyer, TradeId("t"), OrderId("o"), size}));
}

TradeResult FillSeller(const SampleBook& sample, int size) {
  return Must(sample.book().FillOrder({sample.seller, TradeId("t"), OrderId("o"), Decimal(size)}));
}

TEST_CASE_METHOD(SampleBook,
                 "a forward that is filled after its day delivers at the next clearing") {
  MatchAndFillBuyer(*this, MillionDollars(Side::kBuy, "2025-07-01", "60"));
  CHECK(FlowsOf(Clear("2025-07-01"), buyer) ==
        "2025-07-01 cash_flow -60000000 RUB; 2025-07-01 cash_flow 1000000 USD; ");
  CHECK(FillSeller(*this, 1'000'000).value == Amount("-2990000"));
  // A due flow counts at face value, and moves with its currency.
  Update({{"fx.USD", "64"}});
  Restart();
  CHECK(Must(book().GetLimit(seller)).parts.value == Amount("96000000"));
  CHECK(FlowsOf(Clear("2025-07-02"), seller) ==
        "2025-07-01 cash_flow 60000000 RUB; 2025-07-01 cash_flow -1000000 USD; ");
  CHECK(FlowsOf(Clear("2025-07-03"), seller).empty());
  CHECK(Gain(seller) == Decimal(60'000'000));
  CHECK(Gain(buyer) == Decimal(-60'000'000));
}

TEST_CASE_METHOD(SampleBook, "so does a commodity forward") {
  Deal wheat = Wheat(10, 0, "15000");
  wheat.end = Day("2025-07-01");
  Deposit(book(), seller, "10", "WHEAT");
  MatchAndFillBuyer(*this, wheat);
  Clear("2025-07-01");
  Clear("2025-07-02");
  FillSeller(*this, 10);
  CHECK(FlowsOf(Clear("2025-07-03"), seller) ==
        "2025-07-01 delivery -10 WHEAT; 2025-07-01 delivery 150000 RUB; ");
  CHECK(Gain(buyer, "WHEAT") == Decimal(10));
  CHECK(book().GetStatus().trades == 0);
}

TEST_CASE("a late fill in an expired option is exercised at the rate that the other side got") {
  SampleBook sample(WithVolatility());
  MatchAndFillBuyer(sample, CallOnMillion("2025-07-01", "62"));
  sample.Clear("2025-07-01", {{"fx.USD", "63"}});
  sample.Clear("2025-07-02", {{"fx.USD", "65"}});
  CHECK(FillSeller(sample, 1'000'000).value == Amount("-1000000"));
  sample.Clear("2025-07-03", {{"fx.USD", "61"}});
  CHECK(sample.Gain(sample.buyer) == Decimal(1'000'000));
  CHECK(sample.Gain(sample.seller) == Decimal(-1'000'000));
}

TEST_CASE_METHOD(SampleBook,
                 "an FX swap that starts today warns, unless its near leg is still owed") {
  Deal swap = MillionDollars(Side::kBuy, "2025-07-30", "63");
  swap.product = Product::kFxSwap;
  swap.start = Day("2025-06-30");
  swap.far_price = Decimal(64);
  CHECK_THAT(Must(book().BookTrade({buyer, TradeId("t"), swap})).note.warning,
             Contains("a flow of today is taken as settled; give unsettled_from"));
  CHECK(Must(book().CheckOrder({seller, OrderId("o"), swap})).reason == Reason::kPastCashFlow);
  swap.unsettled_from = Day("2025-06-30");
  CHECK(Must(book().CheckOrder({seller, OrderId("o"), swap})).accepted);
  CHECK(Must(book().BookTrade({seller, TradeId("t"), swap})).note.warning.empty());
  const ClearingResult cleared = Clear("2025-07-01");
  CHECK(FlowsOf(cleared, buyer).empty());
  CHECK(FlowsOf(cleared, seller) ==
        "2025-06-30 cash_flow -63000000 RUB; 2025-06-30 cash_flow 1000000 USD; ");
  CHECK(FlowsOf(Clear("2025-07-02"), seller).empty());
  CHECK_THAT(Must(book().BookTrade(
                      {buyer, TradeId("old"), MillionDollars(Side::kBuy, "2025-06-02", "60")}))
                 .note.warning,
             Contains("nothing is left to pay"));
}

TEST_CASE("a new holiday that moves a delivery into the past does not erase it") {
  SampleBook sample(FromThursday(""));
  Must(sample.book().BookTrade(
      {sample.buyer, TradeId("t"), MillionDollars(Side::kBuy, "2025-06-30", "60")}));
  CHECK(FlowsOf(sample.Clear("2025-06-27"), sample.buyer).empty());
  sample.Edit({{"holidays = []", "holidays = [2025-06-30]"}, {"2025-06-26", "2025-06-27"}});
  sample.Resend();
  sample.Restart();
  CHECK(FlowsOf(sample.Clear("2025-07-01"), sample.buyer) ==
        "2025-06-27 cash_flow -60000000 RUB; 2025-06-27 cash_flow 1000000 USD; ");
  CHECK(sample.Gain(sample.buyer) == Decimal(-60'000'000));
}

TEST_CASE("a holiday that is withdrawn does not pay a coupon twice") {
  SampleBook sample(FromThursday("2025-06-30"));
  Must(sample.book().BookTrade({sample.buyer,
                                TradeId("t"),
                                {.product = Product::kIrs,
                                 .side = Side::kReceive,
                                 .currency = "RUB",
                                 .notional = Decimal(1'000'000),
                                 .start = Day("2025-03-30"),
                                 .end = Day("2025-12-30"),
                                 .rate = Decimal(20),
                                 .index = "RUB3M"}}));
  CHECK_THAT(FlowsOf(sample.Clear("2025-06-27"), sample.buyer), Contains("2025-06-27 cash_flow"));
  const Money value = Must(sample.book().GetLimit(sample.buyer)).parts.value;
  sample.Edit({{"holidays = [2025-06-30]", "holidays = []"}, {"2025-06-26", "2025-06-27"}});
  sample.Resend();
  // Nor are the three days after Friday lost: the next period still starts on it.
  CHECK(Must(sample.book().GetLimit(sample.buyer)).parts.value == value);
  CHECK(FlowsOf(sample.Clear("2025-06-30"), sample.buyer).empty());
  CHECK(FlowsOf(sample.Clear("2025-07-01"), sample.buyer).empty());
}

TEST_CASE("a holiday that is declared afterwards does not move a fixing that has been made") {
  SampleBook sample(FromThursday(""));
  const Deal swap = TwoDaySwap();
  Must(sample.book().BookTrade({sample.buyer, TradeId("t"), swap}));
  sample.Clear("2025-07-03", {{"index.RUB3M@2025-07-01", "9"}});
  sample.Edit({{"holidays = []", "holidays = [2025-07-01]"}, {"2025-06-26", "2025-07-03"}});
  sample.Resend();
  CHECK(FlowsOf(sample.Clear("2025-07-04"), sample.buyer) == "2025-07-04 cash_flow 4000 RUB; ");
}

TEST_CASE_METHOD(SampleBook,
                 "a late fill gets the coupon that was paid, though its fixing is revised") {
  Deal swap = TwoDaySwap();
  Must(book().BookTrade({buyer, TradeId("t"), swap}));
  swap.side = Side::kReceive;
  REQUIRE(Must(book().PlaceOrder({seller, OrderId("o"), swap})).accepted);
  Clear("2025-07-02", {{"index.RUB3M@2025-07-01", "8"}});
  Clear("2025-07-04", {{"index.RUB3M@2025-07-01", "9"}});  // This is in time.
  CHECK_THAT(JoinLines(Update({{"index.RUB3M@2025-07-01", "10"}}).warnings),
             Contains("1 of the fixings of RUB3M, such as that of 2025-07-01, are replaced"));
  Update({{"index.RUB3M@2025-07-01", "11"}});
  FillSeller(*this, 36'500'000);
  Clear("2025-07-07");
  CHECK(Gain(buyer) == Decimal(4'000));
  CHECK(Gain(seller) == Decimal(-4'000));
}

TEST_CASE_METHOD(SampleBook, "so does a late fill whose index has had its terms changed") {
  Deal swap = TwoDaySwap();
  Must(book().BookTrade({buyer, TradeId("t"), swap}));
  swap.side = Side::kReceive;
  REQUIRE(Must(book().PlaceOrder({seller, OrderId("o"), swap})).accepted);
  Clear("2025-07-02", {{"index.RUB3M@2025-07-01", "9"}, {"index.RUB3M@2025-07-02", "12"}});
  Clear("2025-07-04");
  const std::string terms = GENERATE(as<std::string>{}, "day_count = \"ACT/360\"\nfixing_days = 1",
                                     "day_count = \"ACT/ACT\"\nfixing_days = 0");
  Edit({{"as_of = 2025-06-30", "as_of = 2025-07-04"},
        {"day_count = \"ACT/ACT\"\nfixing_days = 1", terms}});
  CHECK_THAT(JoinLines(Resend().warnings), Contains("the terms of the index RUB3M change"));
  Restart();
  FillSeller(*this, 36'500'000);
  Clear("2025-07-07");
  CHECK(Gain(buyer) == Decimal(4'000));
  CHECK(Gain(seller) == Decimal(-4'000));
}

TEST_CASE("a change of calendar neither loses a day of penalty nor charges one twice") {
  const bool declared = GENERATE(true, false);
  const std::string before = declared ? "" : "2025-07-02";
  SampleBook sample(FromThursday(before));
  Deal wheat = Wheat(-10, 0, "15000");
  wheat.end = Day("2025-07-01");
  Must(sample.book().BookTrade({sample.seller, TradeId("t"), wheat}));
  sample.Clear("2025-07-01");
  sample.Edit({{"holidays = [" + before, declared ? "holidays = [2025-07-02" : "holidays = ["},
               {"2025-06-26", "2025-07-01"}});
  sample.Resend();
  sample.Restart();
  if (!declared) sample.Clear("2025-07-02");
  sample.Clear("2025-07-03");
  CHECK(sample.Gain(sample.seller) == Decimal(150'000 - (3 * 150)));  // up to Friday
}

TEST_CASE("a name that is listed anew takes neither the old price nor the old fills") {
  PaperExchange paper;
  paper.Fund("10000");
  REQUIRE(paper.PlaceIn(paper.first, "old", Contracts("MAR", 1, "200")).accepted);
  Must(paper.book.RunClearing(
      {.as_of = Day("2024-03-18"), .values = {{"listed.MAR", Decimal(204)}}}));
  PaperListing listing;
  listing.futures.replace(listing.futures.find("2024-03-18"), 4, "2025");
  const auto files = std::make_shared<MarketDefinition>(
      Must(ParseMarket(std::string(kPaperMarket) + listing.Toml(), "next.toml")));
  Must(paper.book.RunClearing({.as_of = Day("2024-03-19")}, files));
  CHECK(paper.book.GetBaseMargins().instruments.at(2).settlement_price == Decimal(200));
  CHECK_THAT(ErrorOf(paper.book.FillOrder({paper.first, TradeId("1"), OrderId("old"), Decimal(1)})),
             Contains("whose name has been listed anew"));
  REQUIRE(paper.PlaceIn(paper.first, "new", Contracts("MAR", 1, "200")).accepted);
  CHECK(paper.book.FillOrder({paper.first, TradeId("2"), OrderId("new"), Decimal(1)}).ok());
}

TEST_CASE_METHOD(PaperExchange, "an instrument that a clearing has ended takes no more orders") {
  Fund("10000");
  REQUIRE(PlaceIn(first, "early", Contracts("C950", 2, "40")).accepted);
  REQUIRE(PlaceIn(first, "future", Contracts("MAR", 1, "200")).accepted);
  Must(book.RunClearing({.as_of = Day("2024-03-18"), .values = {{"listed.MAR", Decimal(204)}}}));
  CHECK(PlaceIn(first, "late", Contracts("C950", 1, "0")).reason == Reason::kExpired);
  CHECK(PlaceIn(first, "later", Contracts("MAR", 1)).reason == Reason::kExpired);

  // Late fills get the final terms, though JUN has since left the option out of the money.
  const MarketResult next =
      Must(book.RunClearing({.as_of = Day("2024-03-19"),
                             .values = {{"listed.JUN", Decimal(940)}, {"listed.MAR", Decimal(1)}}}))
          .market;
  CHECK_THAT(JoinLines(next.warnings), Contains("listed.MAR has been settled for good"));
  Must(book.FillOrder({first, TradeId("1"), OrderId("early"), Decimal(2)}));
  Must(book.FillOrder({first, TradeId("2"), OrderId("future"), Decimal(1)}));
  Must(book.RunClearing({.as_of = Day("2024-03-20")}));
  const Positions held = Must(book.ListPositions(account));
  // The options cost 80, and their two futures have lost 10 each. MAR has gained 4 points of 2.
  CHECK(held.collateral.at(0).amount == Decimal(10'000 - 80 - 20 + 8));
  CHECK(held.listed == std::vector<Positions::Listed>{{first, "JUN", Decimal(2), Decimal(940)}});
}

TEST_CASE("nor does an FX option whose expiry day has been cleared") {
  SampleBook sample(WithVolatility());
  sample.Clear("2025-07-01");
  Deal option = CallOnMillion("2025-07-01", "61.99");
  CHECK_FALSE(Must(sample.book().CheckOrder({sample.buyer, OrderId("o"), option})).accepted);
  option.unsettled_from = Tenor();
  CHECK(Must(sample.book().CheckOrder({sample.buyer, OrderId("o"), option})).reason ==
        Reason::kExpired);
}

TEST_CASE_METHOD(PaperBook, "an order's margin has no effect") {
  Fund("100");
  Deal dollar = Dollars("1");
  dollar.margin = Decimal(-1'000'000'000);
  CHECK(Must(Place("o", dollar)).limit_if_filled == Amount("94"));
  CHECK(Must(Fill("t", "o", "1")).limit == Amount("94"));
  Must(book.RunClearing({.as_of = Day("2024-03-18")}));
  CHECK(Must(book.ListPositions(account)).collateral.at(0).amount == Decimal(100));
}

TEST_CASE("an overnight coupon is settled only on real fixings") {
  PaperBook paper(
      "index.ON = { currency = 'RUB', curve = 'FLAT', tenor = 'ON', day_count = 'ACT/360', "
      "fixings = { 2024-03-15 = 36 } }");
  Must(paper.Trade("t", {.product = Product::kIrs,
                         .side = Side::kPay,
                         .currency = "RUB",
                         .notional = Decimal(1'000),
                         .end = Day("2024-03-26"),
                         .rate = Decimal(0),
                         .index = "ON"}));
  MarketChange clearing{.as_of = Day("2024-03-26")};
  CHECK_THAT(
      ErrorOf(paper.book.RunClearing(clearing)),
      Contains("ON has no fixing after 2024-03-15, and the coupon of 2024-03-26 needs them up "
               "to 2024-03-25"));
  clearing.values["index.ON@2024-03-25"] = Decimal(72);
  // Ten days at 36% and one at 72% compound to 1.202%.
  CHECK(FlowsOf(Must(paper.book.RunClearing(clearing)), paper.account) ==
        "2024-03-26 cash_flow 12.02 RUB; ");
}

TEST_CASE("an option that expired on a skipped day gets that day's rate, or else a warning") {
  SampleBook::Edits edits = WithVolatility();
  edits.emplace_back("as_of = 2025-06-30", "as_of = 2025-06-26");
  SampleBook sample(edits);
  for (const char* expiry : {"2025-06-27", "2025-07-01"})
    Must(sample.book().BookTrade({sample.buyer, TradeId(expiry), CallOnMillion(expiry, "60")}));
  const ClearingResult known = sample.Clear("2025-06-30");  // The history has 63.77 for Friday.
  CHECK(FlowsOf(known, sample.buyer) == "2025-06-27 exercise 3770000 RUB; ");
  CHECK_THAT(JoinLines(known.market.warnings), !Contains("expired"));
  const ClearingResult unknown = sample.Clear("2025-07-02", {{"fx.USD", "64"}});
  CHECK(FlowsOf(unknown, sample.buyer) == "2025-07-01 exercise 4000000 RUB; ");
  CHECK_THAT(JoinLines(unknown.market.warnings), Contains("fx.USD has no value for 2025-07-01"));
}

TEST_CASE_METHOD(PaperExchange, "a listed option that expired on a skipped day gets a warning") {
  CHECK_THAT(JoinLines(Must(book.RunClearing({.as_of = Day("2024-03-19")})).market.warnings),
             Contains("such as C950 on 2024-03-18, expired on a day that had no clearing"));
}

TEST_CASE_METHOD(PaperBook, "a trade that has ended says so when it is sent again") {
  Must(Trade("t", Dollars("1")));
  CHECK_FALSE(Must(Trade("t", Dollars("1"))).note.ended);
  Must(book.CancelTrade({account, RequestId("c"), TradeId("t")}));
  CHECK(Must(Trade("t", Dollars("1"))).note.ended);
  Must(Place("o", Dollars("1")));
  Must(Fill("f", "o", "1"));
  Must(book.CancelTrade({account, RequestId("d"), TradeId("f")}));
  CHECK(Must(Fill("f", "o", "1")).note.ended);
  CHECK(book.GetStatus().trades == 0);
}

}  // namespace
}  // namespace plimsoll
