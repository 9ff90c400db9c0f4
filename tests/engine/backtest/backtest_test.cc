#include "plimsoll/engine/backtest/backtest.h"

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

TEST_CASE("no exception in 250 days at 99% gives numbers") {
  const Coverage coverage = MeasureCoverage(std::vector(250, 1.0), std::vector(250, 1.0), 1, 0.01);
  CHECK(coverage.exceptions == 0);
  CHECK(coverage.kupiec.statistic == Approx(5.025168).epsilon(0).margin(1e-6));
  CHECK(coverage.kupiec.p_value == Approx(0.02498).margin(1e-5));
  CHECK(coverage.independence.statistic == 0);
  CHECK(coverage.traffic_light == TrafficLight::kGreen);
}

TEST_CASE("57 exceptions in 1,043 days at 95% give the published statistics") {
  CHECK(Kupiec(57, 1'043, 0.05).statistic == Approx(0.46147).margin(1e-5));
  CHECK(Independence({{{932, 53}, {53, 4}}}).statistic == Approx(0.25866).margin(1e-5));
}

TEST_CASE("the traffic light has Basel's zones for 250 days") {
  CHECK(ZoneOf(4, 250, 0.01) == TrafficLight::kGreen);
  CHECK(ZoneOf(5, 250, 0.01) == TrafficLight::kYellow);
  CHECK(ZoneOf(9, 250, 0.01) == TrafficLight::kYellow);
  CHECK(ZoneOf(10, 250, 0.01) == TrafficLight::kRed);
}

TEST_CASE("the tests take every horizon-th day, and a rise counts within 30") {
  std::vector<double> margins(40, 2);
  margins.front() = 1;
  margins.back() = 5;
  std::vector<double> losses(40);
  losses[1] = losses[2] = losses[3] = 9;
  const Coverage coverage = MeasureCoverage(margins, losses, 2, 0.01);
  CHECK(coverage.exceptions == 3);
  CHECK(coverage.tested_days == 20);
  CHECK(coverage.tested_exceptions == 1);
  CHECK(coverage.independence.statistic == Independence({{{17, 1}, {1, 0}}}).statistic);
  CHECK(coverage.peak_to_trough == 5);
  CHECK(coverage.largest_rise == 1.5);
  CHECK(coverage.mean_margin == Approx(2.05));
  margins.front() = 0;
  CHECK_FALSE(MeasureCoverage(margins, losses, 2, 0.01).peak_to_trough.has_value());
}

std::vector<Row<Trade>> LongDollars() {
  Deal deal = Dollars("10");
  deal.price = Par();
  return {{"t.csv, row 2", {AccountId("A"), TradeId("t"), deal}}};
}

TEST_CASE("a backtest small enough for paper") {
  const TempFolder folder;
  folder.Write("x.csv",
               "date,x\n2024-01-08,100\n2024-01-09,98\n2024-01-10,99\n2024-01-11,96\n2024-01-12,"
               "97\n2024-01-15,95\n");
  const MarketDefinition market = Must(ParseMarket(R"(
    as_of = 2024-01-15
    base_currency = "RUB"
    dates = "fx.USD"
    curve.FLAT.values = { 1Y = 0 }
    currency = { RUB.discount = "FLAT", USD.discount = "FLAT" }
    fx.USD = { file = "x.csv", change = "absolute", value = 50 }
    historical = { scenarios = 2, horizon = 1, confidence = 0.5 }
    hypothetical.scenario.down.fx = "-2.5%")",
                                                   folder.path() / "m.toml"));
  const auto run = [&](const char* from, const char* to) {
    return RunBacktest(market, LongDollars(), {Day(from), Day(to)});
  };

  const Backtest result = Must(run("2024-01-10", "2024-12-31"));
  const std::vector<MarginTrack>& tracks = result.accounts.at(0).tracks;
  CHECK(tracks.at(0).margins == std::vector{20.0, 30.0, 30.0});
  CHECK(tracks.at(1).margins == std::vector{24.75, 24.0, 24.25});
  CHECK(tracks.at(2).margins == std::vector{24.75, 30.0, 30.0});
  CHECK(tracks.at(2).losses == std::vector{30.0, -10.0, 20.0});
  CHECK(tracks.at(2).ExceptionDays() == std::vector<size_t>{0});
  CHECK_THAT(result.warnings.front(), Contains("cut at 2024-01-12"));

  CHECK_THAT(ErrorOf(run("2024-01-09", "2024-01-12")),
             Contains("on 2024-01-09: historical") && Contains("too short"));
  CHECK_THAT(ErrorOf(run("2030-01-01", "2031-01-01")),
             Contains("runs from 2024-01-08 to 2024-01-15"));
  CHECK_THAT(ErrorOf(run("2024-01-12", "2024-01-10")), Contains("ends before it starts"));
}

std::shared_ptr<const Series> DistortedAfter(Date day, const Series& series) {
  std::vector<Observation> observations(series.observations().begin(), series.observations().end());
  for (Observation& seen : observations) {
    if (seen.date > day) seen.value *= 1.3 + (0.2 * (seen.date.days_since_1970() % 3));
  }
  return std::make_shared<Series>(series.source(), std::move(observations));
}

TEST_CASE("nothing after a day changes that day's margin") {
  const Date day = Day("2025-03-12");
  MarketDefinition market = SampleDefinition();
  FhsSettings fhs = Must(market.risk.fhs);
  fhs.window = 250;
  fhs.residuals_until = day + 7;
  fhs.factors.front() = {.form = ModelForm(), .floor_window = 400};
  market.risk.fhs = fhs;
  HistoricalSettings historical = Must(market.risk.historical);
  historical.stress = {{day - 5, day + 30}};
  market.risk.historical = historical;

  MarketDefinition other = market;
  for (Factor& factor : other.data.factors) {
    factor.history = DistortedAfter(day, *factor.history);
    factor.value = 123;
  }
  other.data.indices[0].fixings = DistortedAfter(day, *other.data.indices[0].fixings);

  std::vector<Row<Trade>> trades = LongDollars();
  const Deal swap{.product = Product::kIrs,
                  .side = Side::kPay,
                  .currency = "RUB",
                  .notional = Decimal(10'000),
                  .start = Tenor::Days(2),
                  .end = Tenor::Years(2),
                  .rate = Par(),
                  .index = "RUB3M"};
  trades.push_back({"", {AccountId("A"), TradeId("swap"), swap}});
  const BacktestOptions options{day - 6, day + 2, GENERATE(size_t{1}, size_t{3})};
  const Backtest real = Must(RunBacktest(market, trades, options));
  const Backtest distorted = Must(RunBacktest(other, trades, options));
  REQUIRE(real.dates.size() == 7);
  for (size_t set = 0; set < 4; ++set) {
    for (size_t d = 0; d < real.dates.size(); ++d) {
      CAPTURE(set, real.dates[d]);
      const bool same =
          real.accounts[0].tracks[set].margins[d] == distorted.accounts[0].tracks[set].margins[d];
      CHECK(same == (real.dates[d] <= day));
    }
  }
}

TEST_CASE("between refits the parameters are kept") {
  MarketDefinition market = SampleDefinition();
  FhsSettings fhs = Must(market.risk.fhs);
  fhs.factors.front() = {.form = ModelForm()};
  market.risk.fhs = fhs;
  const auto margins = [&](size_t refit) {
    return Must(RunBacktest(market, LongDollars(), {Day("2025-03-10"), Day("2025-03-12"), refit}))
        .accounts[0]
        .tracks[1]
        .margins;
  };
  const std::vector<double> daily = margins(1);
  const std::vector<double> every_other = margins(2);
  CHECK(daily[0] == every_other[0]);
  CHECK(daily[1] != every_other[1]);
  CHECK(daily[2] == every_other[2]);
}

}  // namespace
}  // namespace plimsoll
