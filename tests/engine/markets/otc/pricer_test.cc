#include "plimsoll/engine/markets/otc/pricer.h"

#include "plimsoll/engine/market_data/schedule.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

// The deal's NPV, and then its change in each scenario.
absl::StatusOr<std::vector<Ticks>> Values(const Market& market, const Deal& deal) {
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  PLIMSOLL_ASSIGN(const Priced priced, market.otc().pricer().PriceNew(deal, workspace->pricing));
  PLIMSOLL_ASSIGN(const Contribution contribution,
                  priced.instrument.At(priced.resolved.notional, priced.resolved.level));
  std::vector<Ticks> values = {contribution.npv};
  for (size_t s = 0; s < market.layout().length; ++s) values.push_back(contribution.changes.At(s));
  return values;
}

Deal PaperSwap(std::string_view start) {
  return {.product = Product::kIrs,
          .side = Side::kPay,
          .currency = "RUB",
          .notional = Decimal(36'000),
          .start = Day(start),
          .end = Tenor::Years(1),
          .rate = Decimal(),
          .index = "FLAT3M"};
}

TEST_CASE("a schedule runs back from its end, with a short stub first") {
  const Calendar weekends;
  const auto schedule = [&](const char* start, const char* end, bool end_of_month) {
    std::vector<Date> dates;
    Must(BuildSchedule({Day(start), Day(end), Tenor::Months(3), end_of_month},
                       JointCalendar(weekends), dates));
    std::string text;
    for (const Date date : dates) text += date.ToString() + " ";
    return text;
  };
  CHECK(schedule("2024-01-10", "2024-08-31", false) ==
        "2024-01-10 2024-02-29 2024-05-31 2024-08-30 ");
  CHECK(schedule("2024-08-30", "2025-02-28", false) == "2024-08-30 2024-11-28 2025-02-28 ");
  CHECK(schedule("2024-08-31", "2025-02-28", true) == "2024-08-30 2024-11-29 2025-02-28 ");
  CHECK(schedule("2024-06-15", "2024-09-16", false) == "2024-06-17 2024-09-16 ");
}

TEST_CASE("a past fixing must be on file, and today's need not be") {
  const auto market = PaperMarket();
  // 92 days at 9% on 36,000, by ACT/360.
  CHECK(ToMoney(Must(Values(*market, PaperSwap("2024-03-04"))).front()) == Amount("828"));
  const absl::Status missing = Values(*market, PaperSwap("2024-03-15")).status();
  CHECK(absl::IsFailedPrecondition(missing));
  CHECK(ErrorOf(missing) == "index: FLAT3M has no fixing for 2024-03-14");
  CHECK(Must(Values(*market, PaperSwap("2024-03-18"))).front() == 0);
}

TEST_CASE("ready vectors and the cache change no bit of any answer") {
  MarketDefinition bare = SampleDefinition();
  bare.speed = {};
  const auto plain = Must(Market::Build(bare));
  REQUIRE(plain->otc().pricer().ready_legs() < SampleMarket()->otc().pricer().ready_legs());
  Dice dice(11);
  for (int i = 0; i < 150; ++i) {
    const Deal deal = RandomDeal(dice, true);
    const bool same = Must(Values(*SampleMarket(), deal)) == Must(Values(*plain, deal));
    CHECK(same);
  }
}

TEST_CASE("a deal at par is worth nothing") {
  Dice dice(12);
  for (int i = 0; i < 60; ++i) {
    Deal deal = RandomDeal(dice, true);
    if (deal.product == Product::kPayment || (!deal.rate && !deal.price) ||
        deal.price == Level(Decimal(62)))
      continue;
    (deal.rate ? deal.rate : deal.price) = Par();
    CHECK(ToMoney(Must(Values(*SampleMarket(), deal)).front()).ToDouble() ==
          Approx(0).margin(0.03));
  }
}

TEST_CASE("a bad deal gets an error that starts with its field") {
  using Spoil = void (*)(Deal&);
  const auto [spoil, message] = GENERATE(table<Spoil, const char*>({
      {[](Deal& d) { d.product.reset(); }, "product: is missing"},
      {[](Deal& d) { d.side = Side::kBuy; }, "side: must be pay or receive"},
      {[](Deal& d) { d.currency = "RUR"; },
       "currency: the market has no currency 'RUR'; did you mean 'RUB'?"},
      {[](Deal& d) { d.currency = "USD"; }, "index: FLAT3M is in RUB"},
      {[](Deal& d) { d.currency = "XAU"; }, "currency: XAU has no discount curve"},
      {[](Deal& d) { d.csa = "CHF"; }, "csa: the market has no currency"},
      {[](Deal& d) { d.index = "LIBOR"; }, "index: the market has no index"},
      {[](Deal& d) { d.notional = Decimal(-5); }, "notional: must be positive"},
      {[](Deal& d) { d.notional = Number("1e16"); }, "notional: is too large"},
      {[](Deal& d) { d.rate.reset(); }, "rate: irs needs it"},
      {[](Deal& d) { d.price = Decimal(1); }, "price: irs does not take it"},
      {[](Deal& d) { d.end = Day("2024-03-01"); }, "end: 2024-03-01 is not after the start"},
      {[](Deal& d) { d.end = Tenor::Years(200); }, "end: lies after the year 2189"},
      {[](Deal& d) { d.end = Date::FromDays(1'000'000); }, "end: must lie in the years"},
      {[](Deal& d) { d.frequency = Tenor(); }, "frequency: must not be zero"},
      {[](Deal& d) { d.frequency = Tenor::Days(1), d.end = Tenor::Years(9); },
       "frequency: gives more than"},
  }));
  Deal deal = PaperSwap("2024-03-20");
  spoil(deal);
  CHECK_THAT(ErrorOf(Values(*PaperMarket(), deal)), Catch::StartsWith(message));
}

}  // namespace
}  // namespace plimsoll
