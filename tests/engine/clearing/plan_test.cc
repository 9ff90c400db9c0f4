// A change of market is planned and checked before it is committed.

#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

struct Slip {
  const char* as_of;
  SampleBook::Values values;
  const char* named;
};

std::vector<Slip> Slips() {
  return {
      {"2025-07-01", {{"listed.USD-SEP", "6500"}}, "listed.USD-SEP moves from 65000 to 6500"},
      {"2025-07-01", {{"curve.RUB.5Y", "860"}}, "curve.RUB.5Y moves from 7.33 to 860"},
      {"2025-07-01", {{"commodity.WHEAT", "1500"}}, "commodity.WHEAT moves from 15000 to 1500"},
      {"2025-07-01", {{"fx.USD", "80"}}, "fx.USD moves from 62.99 to 80"},
      {"2025-07-01", {{"index.RUB3M", "70.1"}}, "index.RUB3M@2025-07-01 moves from 6.91 to 70.1"},
      {"2025-07-01",
       {{"index.RUB3M@2025-06-27", "68.6"}},
       "index.RUB3M@2025-06-27 moves from 6.86 to 68.6"},
      {"2025-07-01", {{"listed.USD-SEP-C66000", "125800"}}, "listed.USD-SEP-C66000 moves from"},
      {"2025-09-30", {}, "the step from 2025-06-30 to 2025-09-30 is of 92 days"},
      {"2025-07-05", {}, "2025-07-05 is not a business day"}};
}

constexpr std::pair kPatientHistory = {"base_currency", "max_stale_days = 100\nbase_currency"};

TEST_CASE("with no controls, a slip of the hand gets a warning that names it") {
  const Slip slip = GENERATE(from_range(Slips()));
  SampleBook sample({kPatientHistory,
                     {"largest_move =", "# largest_move ="},
                     {"longest_step_days =", "# longest_step_days ="}});
  CHECK_THAT(JoinLines(sample.Clear(slip.as_of, slip.values).market.warnings),
             Contains(slip.named));
}

TEST_CASE("under controls it is refused, until it is forced") {
  const Slip slip = GENERATE(from_range(Slips()));
  SampleBook sample(SampleBook::Edits{kPatientHistory});
  MarketChange change = sample.Change(slip.as_of, slip.values);
  CHECK_THAT(ErrorOf(sample.book().RunClearing(change)),
             Contains("controls: ") && Contains(slip.named));
  CHECK(sample.book().GetStatus().market_version == 1);
  change.force = true;
  CHECK_THAT(JoinLines(Must(sample.book().RunClearing(change)).market.forced),
             Contains(slip.named));
}

TEST_CASE_METHOD(SampleBook,
                 "a forced value that would wreck the scenarios stays out of the history") {
  MarketChange slip = Change("2025-07-01", {{"curve.RUB.5Y", "860"}});
  slip.force = true;
  CHECK_THAT(JoinLines(Must(book().RunClearing(slip)).market.warnings),
             Contains("do not join their histories, because with them curve.RUB.5Y: a scenario"));
  CHECK(Today("curve.RUB.5Y") == Approx(860));
}

TEST_CASE_METHOD(SampleBook, "a usual day passes with no word of its moves") {
  const MarketResult result =
      Clear("2025-07-01", {{"fx.USD", "63.5"}, {"listed.USD-SEP", "65400"}}).market;
  CHECK_THAT(JoinLines(result.warnings), !Contains("moves from") && !Contains("step"));
  CHECK_THAT(JoinLines(result.warnings), Contains("the scenarios do not yet see that day's moves"));
  CHECK_THAT(
      JoinLines(
          Clear("2025-07-02", {{"curve.RUB.1Y", "7.1"}, {"index.RUB3M", "6.9"}}).market.warnings),
      !Contains("do not yet see") && !Contains("moves from"));
  CHECK(result.forced.empty());
  CHECK_FALSE(result.plan);
}

TEST_CASE_METHOD(PaperBook, "a dry run shows the moves, the statements and the new calls") {
  Fund("70");
  Must(Trade("t", Dollars("10")));
  const AccountLimit before = State();
  MarketChange change{
      .as_of = Day("2024-03-18"), .values = {{"fx.USD", Decimal(90)}}, .dry_run = true};
  const ClearingResult planned = Must(book.RunClearing(change));
  const MarketPlan plan = Must(planned.market.plan);
  CHECK(plan.moves == std::vector<MarketPlan::Move>{{"fx.USD", Decimal(100), Decimal(90)}});
  // It loses 100, and then needs 6% of 900.
  CHECK(plan.calls ==
        std::vector<MarketPlan::Call>{{account, "", Decimal(84)}, {account, "RUB", Decimal(30)}});
  CHECK(plan.faults.empty());
  CHECK(State() == before);
  CHECK_FALSE(book.GetStatement(account).ok());

  const MarketResult update = Must(book.UpdateMarket({.values = change.values, .dry_run = true}));
  CHECK(Must(update.plan).calls == std::vector<MarketPlan::Call>{{account, "", Decimal(84)}});
  change.dry_run = false;
  const ClearingResult cleared = Must(book.RunClearing(change));
  CHECK_FALSE(cleared.market.repeated);
  CHECK(cleared.statements == planned.statements);
}

TEST_CASE_METHOD(SampleBook, "a dry run lists every fault at once") {
  LoadTables();
  MarketChange change =
      Change("2025-07-14", {{"listed.USD-SEP", "6500"}, {"fx.GBP", "80"}, {"fx.EUR", "-1"}});
  Must(book().BookTrade({buyer,
                         TradeId("fixes"),
                         {.product = Product::kIrs,
                          .side = Side::kPay,
                          .currency = "RUB",
                          .notional = Decimal(1),
                          .start = Day("2025-07-03"),
                          .end = Tenor::Years(1),
                          .rate = Par(),
                          .index = "RUB3M"}}));
  change.dry_run = true;
  CHECK_THAT(JoinLines(Must(Must(book().RunClearing(change)).market.plan).faults),
             Contains("fx.GBP") && Contains("fx.EUR") && Contains("USD-SEP moves from") &&
                 Contains("account 'BUYER': trade 'fixes': index: RUB3M has no fixing"));
}

TEST_CASE("an order too large for the next market is cancelled, and stops nobody") {
  SampleBook sample(WithVolatility());
  Deal option{.product = Product::kFxOption,
              .side = Side::kSell,
              .currency = "USD",
              .notional = Decimal(1'000'000'000),
              .end = Tenor::Months(1),
              .price = Decimal(100'100),
              .type = OptionType::kCall,
              .strike = Decimal(1)};
  Deposit(sample.book(), sample.seller, "10000000000");
  // The largest premium that the sums have room for is nearly 1e14.
  for (int premium = 100'100; !sample.book().CheckOrder({sample.seller, OrderId(), option}).ok();)
    option.price = Decimal(--premium);
  Must(sample.book().BookTrade(
      {sample.buyer, TradeId("t"), MillionDollars(Side::kBuy, "2025-07-01", "60")}));
  REQUIRE(Must(sample.book().PlaceOrder({sample.seller, OrderId("huge"), option})).accepted);
  if (GENERATE(true, false)) {
    CHECK_THAT(JoinLines(sample.Update({{"fx.USD", "51"}}).warnings),
               Contains("account 'SELLER': the order 'huge' cannot stand"));
  }
  sample.Clear("2025-07-01", {{"fx.USD", "51"}});
  CHECK(sample.book().GetStatus().open_orders == 0);
  CHECK(Must(sample.book().GetLimit(sample.seller)).fault.empty());
  CHECK(sample.Gain(sample.buyer, "USD") == Decimal(1'000'000));
}

}  // namespace
}  // namespace plimsoll
