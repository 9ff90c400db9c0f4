#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/in_child.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

constexpr size_t kRoubleCodes = 200;
constexpr size_t kTradesOfRoubleCode = 20;
constexpr size_t kRoubleOrders = 10'000;
constexpr size_t kOrdersCompared = 200;

struct BuildCost {
  double seconds = 0;
  double mebibytes = 0;
};

// Each build has a fresh process, as a server that starts has.
template <typename Build>
absl::StatusOr<BuildCost> CostOfBuilding(const Build& build) {
  const auto measure = [&]() -> absl::StatusOr<BuildCost> {
    const Stopwatch clock;
    PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, build());
    return BuildCost{clock.Seconds(), PeakMebibytes()};
  };
  return MeasureInChild(measure, "a market could not be built");
}

Deal SwapUnderConvention(double least_notional, double most_notional, Dice& random) {
  return {
      .side = random.Pick({Side::kPay, Side::kReceive}),
      .notional = Decimal(static_cast<int64_t>(random.LogBetween(least_notional, most_notional))),
      .end = Tenor::Years(random.Pick({1, 2, 3, 5, 7, 10})),
      .rate = random.Hundredths(1'350, 1'450),
      .convention = random.Pick({"RUB-RUONIA", "RUB-RUSFAR", "RUB-KEYRATE", "RUB-RUSFAR3M"})};
}

absl::StatusOr<std::unique_ptr<Book>> RoubleBook(std::shared_ptr<const Market> market) {
  Dice random(17);
  BookRows rows;
  for (size_t code = 0; code < kRoubleCodes; ++code) {
    const AccountId account(std::to_string(code));
    rows.collateral.push_back({"", {account, {}, "RUB", Decimal(1'000'000'000)}});
    rows.collateral.push_back({"", {account, {}, "EXAMPLE-2031", Decimal(100'000)}});
    for (size_t trade = 0; trade < kTradesOfRoubleCode; ++trade) {
      rows.trades.push_back(
          {"", {account, TradeId(std::to_string(trade)), SwapUnderConvention(1e8, 1e9, random)}});
    }
  }
  auto book = std::make_unique<Book>(std::move(market));
  PLIMSOLL_TRY(book->Load(rows).status());
  return book;
}

struct CheckTimings {
  Timing ready{{0}};
  Timing unready{{0}};
};

// Times the same orders on the market as it is, and on one that has priced nothing in advance.
absl::StatusOr<CheckTimings> TimeRoubleChecks(const std::filesystem::path& file) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(file));
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, Market::Build(definition));
  definition.speed.standard = {};
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> bare, Market::Build(definition));
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, RoubleBook(market));
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> bare_book, RoubleBook(bare));

  Dice random(18);
  std::vector<Order> orders(kRoubleOrders);
  for (Order& order : orders) {
    order = {AccountId(std::to_string(random.Below(kRoubleCodes))),
             {},
             SwapUnderConvention(1e6, 3e8, random)};
  }
  std::vector<double> ready;
  std::vector<Decision> decisions;
  for (const Order& order : orders) {
    PLIMSOLL_ASSIGN(decisions.emplace_back(),
                    Timed(ready, [&] { return book->CheckOrder(order, Figures::kDecision); }));
  }
  std::vector<double> unready;
  for (size_t i = 0; i < kOrdersCompared; ++i) {
    PLIMSOLL_ASSIGN(const Decision decision, Timed(unready, [&] {
                      return bare_book->CheckOrder(orders[i], Figures::kDecision);
                    }));
    if (decision != decisions[i]) return absl::InternalError("a ready order gets another answer");
  }
  return CheckTimings{Timing(ready), Timing(unready)};
}

}  // namespace

absl::Status BenchRoubleMarket(const HistorySource& source, bool quick, Results& results) {
  const std::filesystem::path file = source.sample.parent_path() / "rouble/market.toml";
  const auto read = [&]() -> absl::StatusOr<bool> { return ReadMarket(file).ok(); };
  if (!MeasureInChild(read, "").value_or(false)) {
    results.Note("rouble_market", "skipped, since its files cannot be read");
    return absl::OkStatus();
  }
  const auto reference = [&]() -> absl::StatusOr<std::shared_ptr<const Market>> {
    PLIMSOLL_ASSIGN(MarketDefinition definition, ReferenceMarket(source));
    return Market::Build(std::move(definition));
  };
  std::vector<double> ours;
  std::vector<double> of_reference;
  BuildCost cost;
  for (int turn = 0; turn < (quick ? 1 : 3); ++turn) {
    PLIMSOLL_ASSIGN(cost, CostOfBuilding(reference));
    of_reference.push_back(cost.seconds);
    PLIMSOLL_ASSIGN(cost, CostOfBuilding([&] { return LoadMarket(file); }));
    ours.push_back(cost.seconds);
  }
  results.Figure("rouble_market_seconds", Timing(ours).p50);
  results.Figure("rouble_market_mebibytes", cost.mebibytes);
  results.AtMost("rouble_market_vs_reference", Timing(ours).p50 / Timing(of_reference).p50, 15);
  if (quick) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const CheckTimings checks, MeasureInChild([&] { return TimeRoubleChecks(file); },
                                                            "the rouble checks failed"));
  results.Figure("rouble_check_microseconds", checks.ready.p50);
  results.Figure("rouble_check_p99_microseconds", checks.ready.p99);
  results.Figure("rouble_unready_check_microseconds", checks.unready.p50);
  return absl::OkStatus();
}

}  // namespace plimsoll
