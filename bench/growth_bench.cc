#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "plimsoll/bench/benchmarks.h"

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

// A process's peak memory never falls, so each size needs its own.
absl::StatusOr<Cost> MeasureInChild(const HistorySource& source, LoadSize size) {
  std::array<int, 2> pipe_ends{};
  if (pipe(pipe_ends.data()) != 0) return absl::InternalError("cannot make a pipe");
  const pid_t child = fork();
  if (child == 0) {
    const absl::StatusOr<Cost> cost = MeasureHere(source, size);
    if (!cost.ok()) fmt::print(stderr, "{}\n", MessageOf(cost.status()));
    _exit(cost.ok() && write(pipe_ends[1], &*cost, sizeof(Cost)) == sizeof(Cost) ? 0 : 1);
  }
  close(pipe_ends[1]);
  Cost cost;
  const bool measured = child > 0 && read(pipe_ends[0], &cost, sizeof(cost)) == sizeof(cost);
  close(pipe_ends[0]);
  if (child > 0) waitpid(child, nullptr, 0);
  if (!measured) {
    return absl::InternalError("the run at ten times the load failed, perhaps for want of 5 GiB");
  }
  return cost;
}

}  // namespace

absl::Status BenchGrowth(const HistorySource& source, Results& results) {
  const LoadSize usual;
  for (const auto& [name, size] : {std::pair{"10x_codes", LoadSize{10 * usual.codes, usual.trades}},
                                   {"10x_trades", LoadSize{usual.codes, 10 * usual.trades}}}) {
    PLIMSOLL_ASSIGN(const Cost cost, MeasureInChild(source, size));
    results.Figure(fmt::format("{}_start_seconds", name), cost.start_seconds);
    results.Figure(fmt::format("{}_mebibytes", name), cost.mebibytes);
    results.Figure(fmt::format("{}_check_microseconds", name), cost.check_microseconds);
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
