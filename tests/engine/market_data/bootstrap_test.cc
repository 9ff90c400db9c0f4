#include "plimsoll/engine/market_data/bootstrap.h"

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr std::string_view kQuoted = R"(
as_of = 2024-03-15
base_currency = "RUB"
currency = { RUB.discount = "RUB", USD.discount = "USD" }
fx.USD.value = 90
curve.USD.values = { 3M = 5, 2Y = 4.5 }
index.X = { currency = "RUB", curve = "RUB", tenor = "3M", day_count = "ACT/360" }
hypothetical.scenario.s = { fx = "+1%", curve = "+1bp" }
[curve.RUB]
file = "q.csv"
[curve.RUB.quotes]
start_days = 2
deposits = ["1W"]
fx_swaps = ["3M"]
against = "USD"
swaps = ["2Y", "5Y"]
swap_frequency = "6M"
swap_day_count = "30E/360"
)";

constexpr std::string_view kQuotes =
    "date,1W,3M,2Y,5Y\n2024-03-14,15,2.2,14,13\n2024-03-15,16,2.4,14.5,12.5\n";

TEST_CASE("a curve of par quotes reprices them, today, in its history and after an update") {
  const TempFolder folder;
  folder.Write("q.csv", kQuotes);
  const MarketDefinition definition = Must(ParseMarket(kQuoted, folder.path() / "m.toml"));
  const auto market = Must(Market::Build(definition));
  Book book(market);
  const AccountId account("A");
  Must(book.OpenAccount(account));
  int id = 0;
  const auto value = [&](Deal deal) {
    deal.side = deal.price ? Side::kBuy : Side::kReceive;
    deal.currency = deal.price ? "USD" : "RUB";
    deal.notional = Decimal(1'000'000);
    return Must(book.BookTrade({account, TradeId(std::to_string(++id)), deal})).value.ToDouble();
  };
  const Date spot = Day("2024-03-19");
  const auto swap = [&](Tenor tenor, const char* rate, Tenor frequency, DayCount days) {
    return value({.product = Product::kIrs,
                  .start = spot,
                  .end = tenor,
                  .rate = Number(rate),
                  .index = "X",
                  .frequency = frequency,
                  .day_count = days});
  };
  CHECK(swap(Tenor::Days(7), "16", Tenor::Days(7), DayCount::kActual365Fixed) == 0);
  CHECK(swap(Tenor::Years(2), "14.5", Tenor::Months(6), DayCount::kThirtyE360) == 0);
  CHECK(swap(Tenor::Years(5), "12.5", Tenor::Months(6), DayCount::kThirtyE360) == 0);
  value({.product = Product::kFxForward, .end = spot, .price = Par()});
  const Decimal near =
      std::get<Decimal>(Must(Must(book.ListPositions(account)).trades.back().deal.price));
  CHECK(value({.product = Product::kFxSwap,
               .start = spot,
               .end = Tenor::Months(3),
               .price = near,
               .far_price = near + Number("2.4")}) == Approx(0).margin(1e-3));

  MarketDefinition yesterday = definition;
  MoveTo(Day("2024-03-14"), yesterday.data);
  const auto then = Must(Market::Build(yesterday));
  for (const Pillar& pillar : definition.data.curves.back().pillars) {
    CHECK(Must(definition.data.factors[pillar.factor].history->On(yesterday.data.as_of)) ==
          Approx(then->scenarios().levels[pillar.factor][then->layout().today]).epsilon(1e-12));
  }
  Must(book.UpdateMarket({.id = RequestId("u"), .values = {{"curve.RUB.5Y", Decimal(13)}}}));
  CHECK(swap(Tenor::Years(5), "13", Tenor::Months(6), DayCount::kThirtyE360) == 0);
}

TEST_CASE("quotes that make no curve are an error that names the tenor") {
  const auto [quotes, message] = GENERATE(table<const char*, const char*>({
      {"date,1W,3M,2Y,5Y\n2024-03-15,16,2.4,14.5,125\n",
       "curve.RUB.5Y: on 2024-03-15 no zero rate"},
      {"date,1W,3M,2Y,5Y,7Y\n2024-03-15,16,2.4,14.5,12,12\n", "7Y is in none of"},
      {"date,1W,3M,2Y\n2024-03-15,16,2.4,14.5\n", "swaps: the curve has no tenor '5Y'"},
      {"date,1W,3M,2Y,5Y\n2024-01-15,16,2.4,14.5,12\n", "stale on 2024-03-15"},
  }));
  const TempFolder folder;
  folder.Write("q.csv", quotes);
  CHECK_THAT(ErrorOf(LoadMarket(folder.Write("m.toml", kQuoted))), Contains(message));
}

}  // namespace
}  // namespace plimsoll
