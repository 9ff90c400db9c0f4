// Stubs, payment lags, averaged rates, FRAs and a deal's own calendar, against figures on paper.

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/inquiry/trade_flows.h"
#include "plimsoll/tests/support/paper_files.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

constexpr const char* kKeyRateMarket = R"(
calendar.OWN = { holidays = [], last_known_year = 2024 }
index.KEY = { currency = "RUB", curve = "FLAT", tenor = "ON", day_count = "ACT/360", averaging = "arithmetic", fixings = { 2024-03-11 = 36, 2024-03-15 = 72 } }
)";

// Its one period is from Monday to Monday, and is paid on Wednesday 2024-03-20.
constexpr const char* kLaggedSwap =
    "product=irs,side=pay,currency=RUB,notional=1000000,rate=0,index=KEY,start=2024-03-11,"
    "end=2024-03-18,payment_lag=2,calendar=OWN";

constexpr const char* kPaperFra =
    "product=fra,side=pay,currency=RUB,notional=1025000,rate=6,index=FLAT3M,start=2024-03-19,"
    "end=2024-06-17,calendar=OWN";

TEST_CASE("each stub lies at its end of the schedule, and a long one only if there is a stub") {
  const auto [start, end, stub, eom, inner] =
      GENERATE(table<const char*, const char*, Stub, bool, const char*>({
          {"2024-01-10", "2025-03-10", Stub::kShortFirst, false, "2024-03-10 2024-09-10 "},
          {"2024-01-10", "2025-03-10", Stub::kLongFirst, false, "2024-09-10 "},
          {"2024-01-10", "2025-03-10", Stub::kShortLast, false, "2024-07-10 2025-01-10 "},
          {"2024-01-10", "2025-03-10", Stub::kLongLast, false, "2024-07-10 "},
          {"2024-01-10", "2025-01-10", Stub::kLongFirst, false, "2024-07-10 "},
          {"2024-01-10", "2025-01-10", Stub::kLongLast, false, "2024-07-10 "},
          {"2024-01-10", "2024-03-10", Stub::kLongLast, false, ""},
          {"2023-08-31", "2024-08-30", Stub::kLongLast, true, "2024-02-29 "},
      }));
  std::vector<Date> dates;
  Must(BuildUnadjustedSchedule({Day(start), Day(end), Tenor::Months(6), eom, stub}, dates));
  std::string text;
  for (const Date date : dates) text += date.ToString() + " ";
  CHECK(text == fmt::format("{} {}{} ", start, inner, end));
}

TEST_CASE_METHOD(PaperFiles, "an averaged coupon adds its days, and is paid once after its lag") {
  Open(kKeyRateMarket);
  // Four days at 0.1% are known, and the flat curve projects nothing for the other three.
  CHECK(Must(book->BookTrade({account, TradeId("t"), Must(ParseDeal(kLaggedSwap))})).value ==
        Amount("4000"));
  CHECK(Clear("2024-03-19").empty());
  CHECK(Must(book->ListPositions(account)).trades.at(0).value == Amount("10000"));
  SECTION("on its day") { CHECK(Clear("2024-03-20") == "2024-03-20 cash_flow 10000 RUB; "); }
  SECTION("a day later, if its own calendar gains a holiday") {
    Edit("holidays = []", "holidays = [2024-03-20]");
    CHECK(Clear("2024-03-20", {}, true).empty());
    Edit("[2024-03-20]", "[]");
    CHECK(Clear("2024-03-21", {}, true) == "2024-03-20 cash_flow 10000 RUB; ");
  }
  CHECK(Clear("2024-03-22").empty());
  CHECK(book->GetStatus().trades == 0);
}

TEST_CASE_METHOD(PaperFiles,
                 "a trade that is booked between a period's end and its payment owes it") {
  Open(kKeyRateMarket);
  Clear("2024-03-19");
  Must(book->BookTrade({account, TradeId("t"), Must(ParseDeal(kLaggedSwap))}));
  CHECK(Clear("2024-03-20") == "2024-03-20 cash_flow 10000 RUB; ");
}

TEST_CASE_METHOD(PaperFiles, "a cross-currency swap's notionals do not wait for its payment lag") {
  Open(kKeyRateMarket);
  Must(book->BookTrade(
      {account, TradeId("t"),
       Must(ParseDeal(
           "product=xccy,side=receive,currency=USD,notional=365,rate=100,other_notional=36500,"
           "other_rate=0,start=2024-03-11,end=2024-03-18,payment_lag=1"))}));
  CHECK(Clear("2024-03-18") == "2024-03-18 cash_flow -36500 RUB; 2024-03-18 cash_flow 365 USD; ");
  CHECK(Clear("2024-03-19") == "2024-03-19 cash_flow 7 USD; ");
}

TEST_CASE_METHOD(PaperFiles, "an FRA pays on its start, and a late fill pays the same") {
  Open(kKeyRateMarket);
  REQUIRE(Must(book->PlaceOrder({account, OrderId("o"), Must(ParseDeal(kPaperFra))})).accepted);
  const auto fill = [&](const char* id) {
    Must(book->FillOrder({account, TradeId(id), OrderId("o"), Decimal(1'025'000)}));
  };
  fill("early");
  CHECK_THAT(ErrorOf(TryToClear("2024-03-19")), Contains("FLAT3M has no fixing for 2024-03-18"));
  // Over 90 days, (2.5% - 1.5%) / 1.025 of the notional.
  const std::string payment = "2024-03-19 cash_flow 10000 RUB; ";
  CHECK(Clear("2024-03-19", {{"index.FLAT3M@2024-03-18", "10"}}) == payment);
  Edit("holidays = []", "holidays = [2024-06-17]");
  CHECK(Clear("2024-03-20", {{"index.FLAT3M@2024-03-18", "11"}}, true).empty());
  fill("late");
  CHECK(Clear("2024-03-21") == payment);
  CHECK(book->GetStatus().trades == 0);
}

TEST_CASE_METHOD(PaperFiles, "an FRA that fixes on its start is not paid on a projected rate") {
  Open("index.SAME = { currency = 'RUB', curve = 'FLAT', tenor = '3M', day_count = 'ACT/360' }");
  Deal fra = Must(ParseDeal(kPaperFra));
  fra.index = "SAME";
  fra.calendar.clear();
  Must(book->BookTrade({account, TradeId("t"), fra}));
  CHECK_THAT(ErrorOf(TryToClear("2024-03-19")), Contains("SAME has no fixing for 2024-03-19"));
  CHECK(Clear("2024-03-19", {{"index.SAME", "10"}}) == "2024-03-19 cash_flow 10000 RUB; ");
}

TEST_CASE_METHOD(PaperFiles, "a payment that its lag takes past the last known year is warned of") {
  Open(kKeyRateMarket);
  Deal swap = Must(ParseDeal(kLaggedSwap));
  swap.end = Day("2024-12-30");
  CHECK_THAT(Must(book->BookTrade({account, TradeId("a"), swap})).note.warning,
             Contains("it ends in 2025, and the calendar OWN knows the holidays only up to 2024"));
  swap.payment_lag = 1;
  CHECK(Must(book->BookTrade({account, TradeId("b"), swap})).note.warning.empty());
}

TEST_CASE_METHOD(PaperFiles, "bad terms of a confirmation name their field") {
  Open(kKeyRateMarket);
  const auto [terms, field, text,
              message] = GENERATE(table<const char*, const char*, const char*, const char*>({
      {kLaggedSwap, "payment_lag", "31", "payment_lag: must be from 0 to 30 business days, not 31"},
      {kLaggedSwap, "calendar", "OWM",
       "calendar: the market has no calendar 'OWM'; did you mean 'OWN'?"},
      {kLaggedSwap, "fixed_frequency", "0M", "fixed_frequency: must not be zero"},
      {kLaggedSwap, "other_frequency", "3M", "other_frequency: irs does not take it"},
      {kPaperFra, "index", "KEY",
       "index: an FRA pays in advance, so it cannot be on an overnight index"},
      {kPaperFra, "stub", "long_first", "stub: fra does not take it"},
  }));
  Deal deal = Must(ParseDeal(terms));
  Must(SetDealField(deal, field, text));
  CHECK(ErrorOf(book->BookTrade({account, TradeId("t"), deal})) == message);
}

TEST_CASE("the values in a table of flows add up to the trade's, for every product") {
  Dice dice(71);
  std::vector<Row<Trade>> trades(300);
  for (Row<Trade>& row : trades) row.command.deal = RandomDeal(dice, true);
  for (const TradeFlows& trade : Must(ListFlows(*SampleMarket(), trades))) {
    CAPTURE(ToString(trade.terms));
    double sum = 0;
    for (const LegTable& leg : trade.legs) {
      for (const PeriodRow& row : leg.periods) sum += row.value;
      for (const PaymentRow& row : leg.payments) sum += row.value;
    }
    CHECK(sum == Approx(trade.value.ToDouble()).epsilon(0).margin(1e-3));
    if (trade.terms.product == Product::kIrs)
      CHECK(trade.legs.at(0).kind == LegTable::Kind::kFixed);
  }
}

TEST_CASE_METHOD(PaperFiles, "a table of flows gives each period's fixing, rate and amount") {
  Open("");
  const std::vector<Row<Trade>> swap = {
      {"",
       {.deal = Must(ParseDeal(
            "product=irs,side=pay,currency=RUB,notional=36000,rate=5,index=FLAT3M,spread=1,"
            "start=2023-12-04,end=2024-09-04"))}}};
  const std::vector<PeriodRow> floating =
      Must(ListFlows(*BookView(*book).market(), swap)).at(0).legs.at(1).periods;
  REQUIRE(floating.size() == 3);
  CHECK(floating[0].dates.settled);
  CHECK_FALSE(floating[0].amount.has_value());
  CHECK(floating[1].fixing == Day("2024-03-01"));
  CHECK(Must(floating[1].rate) == Approx(10));
  CHECK(Must(floating[1].amount) == Approx(920));
  CHECK_FALSE(floating[1].projected);
  CHECK(floating[2].projected);
  CHECK(floating[2].value == Approx(92));
}

}  // namespace
}  // namespace plimsoll
