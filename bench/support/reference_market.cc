#include "plimsoll/bench/support/reference_market.h"

#include <string>
#include <string_view>

#include "plimsoll/bench/support/dice.h"
#include "plimsoll/engine/input/market_file.h"

namespace plimsoll {
namespace {

constexpr std::string_view kRealMarket = R"(
as_of = 2021-11-19
calendar.RU = { base = "Russia", holidays = [2021-11-05, 2021-12-31] }
fx.USD = { file = "usd_rub.csv", shift_days = -1 }
fx.EUR = { file = "eur_rub.csv", shift_days = -1 }
curve.RUB.file = "rub_zero_curve.csv"
curve.USD.file = "usd_treasury_curve.csv"
vol.USD.file = "vix.csv"
vol.USD.columns = { 1M = "CLOSE", 1Y = "HIGH" }
index.RUB3M.file = "mosprime.csv"
index.RUB3M.column = "3 мес."
)";

constexpr std::string_view kRealPillars = R"(
curve.RUB.columns = { 3M = "y0.25", 6M = "y0.5", 1Y = "y1", 2Y = "y2", 3Y = "y3", 5Y = "y5", 7Y = "y7", 10Y = "y10" }
curve.USD.columns = { 3M = "3 Mo", 1Y = "1 Yr", 2Y = "2 Yr", 5Y = "5 Yr", 10Y = "10 Yr" }
)";

constexpr std::string_view kRealDesk = R"(
curve.RUB.compounding = "annual"
curve.RUB.columns = { 3M = "y0.25", 6M = "y0.5", 9M = "y0.75", 1Y = "y1", 2Y = "y2", 3Y = "y3", 5Y = "y5", 7Y = "y7", 10Y = "y10" }
curve.USD.columns = { 3M = "3 Mo", 6M = "6 Mo", 1Y = "1 Yr", 2Y = "2 Yr", 5Y = "5 Yr", 10Y = "10 Yr" }
index.RUB6M.file = "mosprime.csv"
index.RUB6M.column = "6 мес."
index.RUBON.file = "ruonia.csv"
index.RUBON.column = "ruo"
index.USDON.file = "sofr.csv"
)";

constexpr std::string_view kSyntheticMarket = R"(
as_of = 2025-06-30
calendar.RU = {}
fx.USD = { file = "synthetic_history.csv", column = "USD" }
fx.EUR = { file = "synthetic_history.csv", column = "EUR" }
curve.RUB.file = "synthetic_history.csv"
curve.RUB.columns = { 3M = "RUB 3M", 6M = "RUB 6M", 1Y = "RUB 1Y", 2Y = "RUB 2Y", 3Y = "RUB 3Y", 5Y = "RUB 5Y", 7Y = "RUB 7Y", 10Y = "RUB 10Y" }
curve.USD.file = "synthetic_history.csv"
curve.USD.columns = { 3M = "USD 3M", 1Y = "USD 1Y", 2Y = "USD 2Y", 5Y = "USD 5Y", 10Y = "USD 10Y" }
vol.USD.file = "synthetic_history.csv"
vol.USD.columns = { 1M = "RUB 3M", 1Y = "RUB 10Y" }
index.RUB3M.file = "synthetic_history.csv"
index.RUB3M.column = "RUB3M"
)";

constexpr std::string_view kSyntheticDesk = R"(
index.RUB6M.file = "synthetic_history.csv"
index.RUB6M.column = "RUB 6M"
index.RUBON.file = "synthetic_history.csv"
index.RUBON.column = "RUB 3M"
index.USDON.file = "synthetic_history.csv"
index.USDON.column = "USD 3M"
)";

// The history of FX swaps is too short for 2,500 scenarios, so their curve moves with the rouble's.
constexpr std::string_view kCommonDesk = R"(
currency.RUB.discount_under_csa.USD = "RUB-FX"
curve.RUB-FX = { compounding = "annual", proxy = "curve.RUB", values = { 3M = 8.1, 6M = 8.6, 1Y = 8.9, 2Y = 9, 3Y = 8.9, 5Y = 8.7 } }
curve.RUB6M = { compounding = "annual", proxy = "curve.RUB", values = { 6M = 8.8, 2Y = 9.2, 5Y = 9.1 } }
index.RUB6M.currency = "RUB"
index.RUB6M.curve = "RUB6M"
index.RUB6M.tenor = "6M"
index.RUB6M.day_count = "ACT/ACT"
index.RUB6M.fixing_days = 1
index.RUBON.currency = "RUB"
index.RUBON.curve = "RUB"
index.RUBON.tenor = "ON"
index.RUBON.day_count = "ACT/ACT"
index.USDON.currency = "USD"
index.USDON.curve = "USD"
index.USDON.tenor = "ON"
index.USDON.day_count = "ACT/360"
)";

constexpr std::string_view kCommon = R"(
base_currency = "RUB"
calendar.US.base = "US"
currency.RUB.discount = "RUB"
currency.RUB.calendar = "RU"
currency.USD = { discount = "USD", calendar = "US" }
vol.USD.values = { 1M = 12, 1Y = 13 }
curve.USD.compounding = "semiannual"
index.RUB3M.currency = "RUB"
index.RUB3M.curve = "RUB"
index.RUB3M.tenor = "3M"
index.RUB3M.day_count = "ACT/ACT"
index.RUB3M.fixing_days = 1
historical = { scenarios = 2500, horizon = 2, confidence = 0.99 }
fhs = { scenarios = 10000, horizon = 2, window = 1000, seed = 1, confidence = 0.99, lambda = 0.97 }
event.currency.USD = { up = "+2%", down = "-2%" }
event.currency.EUR = { up = "+2%", down = "-2%" }
commodity.WHEAT = { price = 15000, margin_rates = [0.1, 0.15, 0.2], concentration_limits = [5e3, 2e4], x = 2, swapx = 2, terms = [
  { days = 3, swap = 8, risk = [2, 3, 4] },
  { days = 90, swap = 9, risk = [3, 4, 5] },
  { days = 365, swap = 10, risk = [4, 5, 6] },
] }
concentration = [
  { factor = "fx.USD", levels = [{ above = 5e6, rate = 0.5 }, { above = 20e6, rate = 1 }] },
  { factor = "curve.RUB", levels = [{ above = 300e3, rate = 10 }] },
]
)";

std::string RandomScenarios(std::string_view table, int count, double size, Dice& random) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    const double fx = random.Between(-4, 4) * size;
    const double rouble = random.Between(-60, 60) * size;
    const double dollar = random.Between(-20, 20) * size;
    text += fmt::format(
        R"({}.s{} = {{ fx = "{:.2f}%", "curve.RUB" = "{:.0f}bp", "curve.USD" = "{:.0f}bp" }})"
        "\n",
        table, i, fx, rouble, dollar);
  }
  return text;
}

// 50 futures with 100 options each. The first 20 form spreads of two.
ListedData ReferenceListing(Date as_of) {
  ListedData listed{.price_points = 29, .volatility_multipliers = {0.75, 1, 1.25}};
  for (uint32_t group = 0; group < 50; ++group) {
    const int price = 10'000 + (static_cast<int>(group) * 2'000);
    const Date expiry = as_of + (30 + static_cast<int>(group));
    listed.futures.push_back({.name = fmt::format("F{:02}", group),
                              .expiry = expiry,
                              .settlement_price = Decimal(price),
                              .limit = Decimal(price / 20),
                              .tick = Decimal(1),
                              .tick_value = Decimal(1)});
    if (group < 20 && group % 2 == 1) listed.spreads.push_back({group - 1, group});
    for (int i = 0; i < 100; ++i) {
      const bool call = i % 2 == 0;
      const int strike = price / 100 * (75 + (i / 2));
      listed.options.push_back(
          {.name = fmt::format("F{:02}{}{}", group, call ? 'C' : 'P', strike),
           .future = group,
           .call = call,
           .strike = Decimal(strike),
           .expiry = expiry,
           .style = group % 5 == 0 ? OptionStyle::kPremium : OptionStyle::kMargined,
           .volatility = 25});
    }
  }
  return listed;
}

absl::StatusOr<MarketDefinition> MarketWith(std::string text, const HistorySource& source) {
  Dice random(1);
  text += source.IsReal() ? kRealMarket : kSyntheticMarket;
  text += kCommon;
  text += RandomScenarios("hypothetical.scenario", 50, 1, random);
  text += RandomScenarios("event.expert", 16, 0.3, random);
  PLIMSOLL_ASSIGN(
      MarketDefinition definition,
      ParseMarket(text, (source.IsReal() ? source.published : source.sample) / "reference"));
  definition.data.listed = ReferenceListing(definition.data.as_of);
  return definition;
}

}  // namespace

absl::StatusOr<MarketDefinition> ReferenceMarket(const HistorySource& source) {
  return MarketWith(std::string(source.IsReal() ? kRealPillars : ""), source);
}

absl::StatusOr<MarketDefinition> DeskMarket(const HistorySource& source) {
  return MarketWith(fmt::format("{}{}", source.IsReal() ? kRealDesk : kSyntheticDesk, kCommonDesk),
                    source);
}

}  // namespace plimsoll
