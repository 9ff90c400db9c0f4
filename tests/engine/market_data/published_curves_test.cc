// Curves and exchange rates as their publishers give them: discount factors, proxies and crosses.

#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr std::string_view kLongTable = R"(date,curve,tenor,factor
2025-01-01,OWN,1Y,0.91
2025-01-01,OWN,2Y,0.82
2025-01-02,OWN,1Y,0.88
2025-01-02,OWN,2Y,0.79
2025-01-03,OWN,1Y,0.9
2025-01-03,OWN,2Y,0.8
2025-01-03,BAD,1Y,0
)";

// Rates for one euro, as the ECB has them.
constexpr std::string_view kEuroRates = R"(date,RUB,CNY,NIL
2025-01-01,100,8,1
2025-01-02,110,10,0
2025-01-03,96,8,1
)";

struct PublishedFiles {
  PublishedFiles() {
    folder.Write("long.csv", kLongTable);
    folder.Write("euro.csv", kEuroRates);
  }

  std::filesystem::path Write(std::string_view more) const {
    return folder.Write("m.toml", fmt::format(R"(as_of = 2025-01-03
base_currency = "RUB"
currency.RUB.discount = "RUB"
curve.RUB = {{ file = "long.csv", where.curve = "OWN", tenor_column = "tenor", column = "factor", kind = "discount_factor", interpolation = "log_linear" }}
historical = {{ scenarios = 2, horizon = 1, measure = "worst" }}
{})",
                                              more));
  }
  std::shared_ptr<const Market> Load(std::string_view more) const {
    return Must(LoadMarket(Write(more)));
  }
  std::string Error(std::string_view more) const { return ErrorOf(LoadMarket(Write(more))); }

  TempFolder folder;
};

const std::vector<double>& LevelsOf(const Market& market, std::string_view factor) {
  return market.scenarios().levels[Must(FactorsUnder(market.data(), factor)).front()];
}

double TodayOf(const Market& market, std::string_view factor) {
  return LevelsOf(market, factor)[market.layout().today];
}

TEST_CASE_METHOD(PublishedFiles,
                 "discount factors are rates to scenarios, and log-linear to deals") {
  const auto market = Load("curve.GIVEN = { kind = 'discount_factor', values.1Y = 0.95 }");
  CHECK(TodayOf(*market, "curve.RUB.2Y") == Approx(-std::log(0.8) / 2));
  CHECK(LevelsOf(*market, "curve.RUB.1Y")[0] == Approx(-std::log(0.9 * 0.88 / 0.91)));
  CHECK(TodayOf(*market, "curve.GIVEN.1Y") == Approx(-std::log(0.95)));

  Book book(market);
  Must(book.OpenAccount(AccountId("A")));
  const auto value_of = [&](int days) {
    const Deal payment{.product = Product::kPayment,
                       .side = Side::kReceive,
                       .currency = "RUB",
                       .notional = Decimal(1'000'000),
                       .end = Day("2025-01-03") + days};
    return Must(book.BookTrade({AccountId("A"), TradeId(std::to_string(days)), payment}))
        .value.ToDouble();
  };
  CHECK(value_of(73) == Approx(1e6 * std::pow(0.9, 0.2)).epsilon(1e-9));
  CHECK(value_of(438) == Approx(1e6 * std::pow(0.9, 0.8) * std::pow(0.8, 0.2)).epsilon(1e-9));
  CHECK(value_of(1'095) == Approx(1e6 * std::pow(0.8, 1.5)).epsilon(1e-9));
}

TEST_CASE_METHOD(PublishedFiles, "a factor takes its proxy's changes, pillar by pillar") {
  const bool apart = GENERATE(false, true);
  const auto market = Load(fmt::format(R"(
curve.KEY = {{ values = {{ 2Y = 15 }}, proxy = "RUB" }}
fx.EUR = {{ file = "euro.csv", column = "RUB" }}
fx.BGN = {{ value = 50, proxy = "fx.EUR" }}
fhs = {{ scenarios = 40, horizon = 1, window = 2, measure = "worst", model = "ewma", groups = [{}] }})",
                                       apart ? "['curve.KEY']" : ""));
  CHECK(market->scenarios().warnings.empty());
  CHECK(LevelsOf(*market, "fx.BGN")[0] == Approx(55));
  CHECK(LevelsOf(*market, "curve.KEY.2Y")[1] == Approx(0.15 + (std::log(0.79 / 0.8) / 2)));
  const auto moves = [&](std::string_view factor, size_t block) {
    const ScenarioBlock& where = market->scenarios().blocks.at(block);
    std::vector<int64_t> sizes;
    for (size_t s = where.begin; s < where.begin + where.count; ++s)
      sizes.push_back(
          std::llround(1e12 * (LevelsOf(*market, factor)[s] - TodayOf(*market, factor))));
    return sizes;
  };
  if (!apart) {
    CHECK(moves("curve.KEY.2Y", 1) == moves("curve.RUB.2Y", 1));
    return;
  }
  // In a group of its own it draws from the same two residuals, and is still when its proxy moves.
  const auto as_set = [](const std::vector<int64_t>& all) {
    return std::set(all.begin(), all.end());
  };
  CHECK(as_set(moves("curve.KEY.2Y", 1)) == as_set(moves("curve.RUB.2Y", 2)));
  CHECK(as_set(moves("curve.KEY.2Y", 2)) == std::set<int64_t>{0});
}

TEST_CASE_METHOD(PublishedFiles, "model keys that name only factors with a proxy get a warning") {
  const auto market = Load(R"(curve.KEY = { values = { 2Y = 15 }, proxy = "RUB" }
fhs = { scenarios = 40, horizon = 1, window = 2, measure = "worst", model = "ewma", factor = { curve.lambda = 0.9, "curve.KEY".min_move = 0.01 } })");
  CHECK(market->definition().notes ==
        std::vector<std::string>{"fhs.factor: the keys for 'curve.KEY' have no effect, since it "
                                 "moves as its proxy does"});
}

TEST_CASE_METHOD(PublishedFiles,
                 "a rate may be quoted the other way up, and through a third currency") {
  constexpr std::string_view kYuan =
      "fx.CNY = { file = 'euro.csv', column = 'CNY', inverse = true, via = 'EUR' }\n";
  const auto market =
      Load(fmt::format("{}fx.EUR = {{ file = 'euro.csv', column = 'RUB' }}", kYuan));
  CHECK(TodayOf(*market, "fx.CNY") == Approx(12));
  CHECK(LevelsOf(*market, "fx.CNY")[0] == Approx(12 * 11 / 12.5));
  const auto overridden =
      Load(fmt::format(R"({}fx.EUR = {{ file = 'euro.csv', column = 'RUB', value = 104 }}
fx.HUF = {{ value = 400, inverse = true, via = "EUR", proxy = "EUR" }})",
                       kYuan));
  CHECK(TodayOf(*overridden, "fx.CNY") == Approx(13));
  CHECK(TodayOf(*overridden, "fx.HUF") == Approx(0.26));
}

TEST_CASE_METHOD(PublishedFiles, "a file is found in the first of the folders that has it") {
  std::filesystem::create_directory(folder.path() / "b");
  std::filesystem::create_directory(folder.path() / "c");
  folder.Write("b/rate.csv", "date,x\n2025-01-01,1\n2025-01-02,2\n2025-01-03,3\n");
  folder.Write("c/rate.csv", "date,x\n2025-01-03,9\n");
  const std::filesystem::path path = Write("folders = ['a', 'b', 'c']\nfx.USD.file = 'rate.csv'");
  const MarketDefinition sent = Must(UnpackMarket(Must(PackMarket(path))));
  CHECK(Must(TodaysValues(sent.data)).front() == 3);
  CHECK(sent.fingerprint == Must(ReadMarket(path)).fingerprint);
}

TEST_CASE_METHOD(PublishedFiles,
                 "bad discount factors, picks, proxies and crosses name their place") {
  const auto [more, message] = GENERATE(table<const char*, const char*>({
      {"curve.X = { file = 'long.csv', where.curve = 'BAD', tenor_column = 3, column = 4, kind = "
       "'discount_factor' }",
       "long.csv, row 8: factor: a discount factor must be positive, not 0"},
      {"curve.X = { kind = 'discount_factor', values.1Y = -0.5 }",
       "curve.X.values.1Y: a discount factor must be positive"},
      {"curve.X = { kind = 'discount_factor', values.1Y = 14.5 }",
       "14.5 is too large for a discount factor"},
      {"curve.X = { kind = 'discount_factor', values.1Y = 0.9, compounding = 'annual' }",
       "curve.X.compounding: a curve of discount factors has continuous"},
      {"curve.X = { file = 'long.csv', where.curve = 'OWM', tenor_column = 3, column = 4 }",
       "has no row with 'OWM' under 'curve'; did you mean 'OWN'?"},
      {"curve.X = { file = 'long.csv', where_like.curve = 'O*X', tenor_column = 3, column = 4 }",
       "has no row with 'O*X' under 'curve'"},
      {"curve.X = { values.5Y = 9, proxy = 'RUB' }",
       "curve.X.proxy: 'curve.RUB' has no pillar of the same tenor as curve.X.5Y"},
      {"curve.X = { values.1Y = 9, proxy = 'X' }",
       "curve.X.proxy: curve.X.1Y has no history to lend"},
      {"curve.X = { values.1Y = 9, proxy = 'RUB', change = 'relative' }",
       "curve.X.change: must be absolute"},
      {"curve.X = { values.1Y = 9, proxy = 'RUV' }",
       "curve.X.proxy: the market has no risk factor"},
      {"fx.X = { file = 'euro.csv', column = 'NIL', inverse = true }",
       "euro.csv, row 3: NIL: must be positive"},
      {"fx.X = { value = 2, via = 'X' }", "fx.X.via: X must itself be quoted against the base"},
      {"fx.EUR = { file = 'euro.csv', column = 'RUB' }\nfx.BGN = { value = 50, proxy = 'EUR' }\n"
       "fx.X = { file = 'euro.csv', column = 'CNY', via = 'BGN' }",
       "fx.X.via: BGN has no history to make this rate's from"},
      {"folders = ['a']\nfx.X.file = 'none.csv'",
       "fx.X.file: 'none.csv' is neither beside this file nor in any of its `folders`"},
  }));
  CHECK_THAT(Error(more), Contains(message));
}

}  // namespace
}  // namespace plimsoll
