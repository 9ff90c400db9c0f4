// The memory that a day's closed orders take, and that many small codes take.

#include <unistd.h>

#include <fstream>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/exchange_load.h"
#include "plimsoll/bench/in_child.h"
#include "plimsoll/bench/support/temp_folder.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

constexpr size_t kFewCodes = 2'000;
constexpr size_t kManyCodes = 250'000;
constexpr size_t kPositionsOfCode = 5;
constexpr size_t kCodesOfLoad = 10'000;
constexpr size_t kListedChecks = 200'000;

double ResidentBytes() {
  size_t mapped = 0;
  size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return static_cast<double>(resident) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

// Codes that hold only roubles and listed positions.
struct ListedCodes {
  static absl::StatusOr<ListedCodes> Build(const HistorySource& source, size_t count) {
    PLIMSOLL_ASSIGN(MarketDefinition definition, ReferenceMarket(source));
    PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market,
                    Market::Build(std::move(definition)));
    ListedCodes codes{market, std::make_unique<Book>(market, BookOptions{.max_accounts = count}),
                      count};
    Dice random(23);
    for (size_t first = 0; first < count; first += kCodesOfLoad) {
      BookRows rows;
      for (size_t code = first; code < std::min(count, first + kCodesOfLoad); ++code) {
        rows.collateral.push_back({"", {IdOfCode(code), {}, "RUB", Decimal(1'000'000'000)}});
        for (size_t held = 0; held < kPositionsOfCode; ++held) {
          rows.trades.push_back(
              {"",
               {IdOfCode(code), TradeId(std::to_string(held)), codes.Draw(code, held, random)}});
        }
      }
      PLIMSOLL_TRY(codes.book->Load(rows).status());
    }
    return codes;
  }

  static AccountId IdOfCode(size_t code) { return AccountId(fmt::format("CODE{:06}", code)); }

  // Each of a code's positions is in a future of its own, or in an option on that.
  Deal Draw(size_t code, size_t held, Dice& random) const {
    return DrawListed(*market, (code + (7 * held)) % market->data().listed.futures.size(), random);
  }

  Order DrawOrder(size_t number, Dice& random) const {
    const size_t code = random.Below(count);
    return {IdOfCode(code), OrderId(fmt::format("order-{}", number)),
            Draw(code, random.Below(kPositionsOfCode), random)};
  }

  std::shared_ptr<const Market> market;
  std::unique_ptr<Book> book;
  size_t count = 0;
};

struct CostOfCodes {
  double mebibytes = 0;
  double check_microseconds = 0;
};

absl::StatusOr<CostOfCodes> MeasureCodes(const HistorySource& source, size_t count) {
  PLIMSOLL_ASSIGN(const ListedCodes codes, ListedCodes::Build(source, count));
  Dice random(29);
  std::vector<double> checks;
  for (size_t i = 0; i < kListedChecks; ++i) {
    const Order order = codes.DrawOrder(i, random);
    PLIMSOLL_ASSIGN(const Decision decision, Timed(checks, [&] {
                      return codes.book->CheckOrder(order, Figures::kDecision);
                    }));
    if (!decision.accepted) return absl::InternalError("a listed order was refused");
  }
  return CostOfCodes{PeakMebibytes(), Timing(checks).p50};
}

struct CostOfOrders {
  double bytes_each = 0;
  double peak_bytes_each = 0;
  double seconds = 0;
};

absl::StatusOr<CostOfOrders> MeasureOrders(const HistorySource& source, size_t count) {
  PLIMSOLL_ASSIGN(const ListedCodes codes, ListedCodes::Build(source, kFewCodes));
  const TempFolder scratch;
  PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store,
                  Store::Open({.folder = scratch / "data", .mode = JournalMode::kHandedToOs}));
  PLIMSOLL_TRY(store->Attach(*codes.book));

  Dice random(31);
  const double before = ResidentBytes();
  const Stopwatch clock;
  std::vector<std::pair<Order, Decision>> kept;
  for (size_t i = 0; i < count; ++i) {
    const Order order = codes.DrawOrder(i, random);
    PLIMSOLL_ASSIGN(const Decision decision, codes.book->PlaceOrder(order, Figures::kDecision));
    PLIMSOLL_TRY(
        codes.book->CancelOrder({order.account, RequestId(order.id.text()), order.id}).status());
    if (i % (count / 100) == 0) kept.emplace_back(order, decision);
  }
  const auto each = [&](double bytes) { return (bytes - before) / static_cast<double>(count); };
  const CostOfOrders cost{each(ResidentBytes()), each(PeakMebibytes() * (1U << 20U)),
                          clock.Seconds()};
  for (auto& [order, decision] : kept) {
    decision.repeated = true;
    if (codes.book->PlaceOrder(order).value_or(Decision()) != decision)
      return absl::InternalError("the retry of a closed order gets another answer");
  }
  return cost;
}

}  // namespace

absl::Status BenchVolume(const HistorySource& source, bool quick, Results& results) {
  const auto of_codes = [&](size_t count) {
    return MeasureInChild([&] { return MeasureCodes(source, count); },
                          "the run with listed codes failed, perhaps for want of 4 GiB");
  };
  PLIMSOLL_ASSIGN(const CostOfCodes few, of_codes(kFewCodes));
  PLIMSOLL_ASSIGN(const CostOfCodes many, of_codes(kManyCodes));
  results.Figure("few_codes_check_microseconds", few.check_microseconds);
  results.Figure("many_codes_check_microseconds", many.check_microseconds);
  results.AtMost("many_codes_gibibytes", many.mebibytes / 1'024, 4);
  results.AtMost("many_vs_few_codes_check", many.check_microseconds / few.check_microseconds, 2);

  const size_t orders = quick ? 1'000'000 : 10'000'000;
  PLIMSOLL_ASSIGN(const CostOfOrders cost,
                  MeasureInChild([&] { return MeasureOrders(source, orders); },
                                 "the run with closed orders failed, perhaps for want of disk"));
  results.Figure("closed_orders", static_cast<double>(orders));
  results.Figure("closed_orders_seconds", cost.seconds);
  results.Figure("peak_bytes_of_closed_order", cost.peak_bytes_each);
  if (quick) {
    results.Figure("bytes_of_closed_order", cost.bytes_each);
  } else {
    results.AtMost("bytes_of_closed_order", cost.bytes_each, 64);
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
