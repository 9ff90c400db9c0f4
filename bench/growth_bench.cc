#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/in_child.h"

namespace plimsoll {
namespace {

struct Cost {
  double start_seconds = 0;
  double mebibytes = 0;
  double check_microseconds = 0;
};

absl::StatusOr<Cost> MeasureHere(const HistorySource& source, LoadSize size) {
  PLIMSOLL_ASSIGN(const ReferenceLoad load, ReferenceLoad::Build(source, size));
  const double mebibytes = PeakMebibytes();
  Dice random(5);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders, load.DrawOrders(20'000, random));
  std::vector<double> checks;
  for (const Order& order : orders) {
    PLIMSOLL_TRY(
        Timed(checks, [&] { return load.book->CheckOrder(order, Figures::kDecision); }).status());
  }
  return Cost{load.market_seconds + load.book_seconds, mebibytes, Timing(checks).p50};
}

}  // namespace

absl::Status BenchGrowth(const HistorySource& source, Results& results) {
  const LoadSize usual;
  for (const auto& [name, size] : {std::pair{"10x_codes", LoadSize{10 * usual.codes, usual.trades}},
                                   {"10x_trades", LoadSize{usual.codes, 10 * usual.trades}}}) {
    const auto measure = [&, of = size] { return MeasureHere(source, of); };
    PLIMSOLL_ASSIGN(
        const Cost cost,
        MeasureInChild(measure, "the run at ten times the load failed, perhaps for want of 5 GiB"));
    results.Figure(fmt::format("{}_start_seconds", name), cost.start_seconds);
    results.Figure(fmt::format("{}_mebibytes", name), cost.mebibytes);
    results.Figure(fmt::format("{}_check_microseconds", name), cost.check_microseconds);
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
