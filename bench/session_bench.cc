#include <algorithm>
#include <atomic>
#include <thread>

#include "plimsoll/bench/benchmarks.h"

namespace plimsoll {
namespace {

// Checks fall due at a fixed rate and are timed from then, so a stall counts against each one that
// it holds up. The thread spins between them, as a gateway's would.
constexpr double kSecondsBetweenChecks = 100e-6;

template <typename Session>
absl::Status TimeSession(const std::string& name, const Book& book, std::span<const Order> orders,
                         Results& results, const Session& session) {
  std::atomic<bool> done = false;
  std::vector<double> checks;
  checks.reserve(1'000'000);
  absl::Status checked;
  const Stopwatch clock;
  std::jthread gateway([&] {
    while (!done || checks.empty()) {
      const double due = kSecondsBetweenChecks * static_cast<double>(checks.size());
      if (clock.Seconds() < due) continue;
      checked.Update(
          book.CheckOrder(orders[checks.size() % orders.size()], Figures::kDecision).status());
      checks.push_back(1e6 * (clock.Seconds() - due));
    }
  });
  const absl::Status outcome = session();
  results.Figure(name + "_seconds", clock.Seconds());
  done = true;
  gateway.join();
  PLIMSOLL_TRY(outcome);
  results.Time("check_during_" + name, checks);
  return checked;
}

}  // namespace

absl::Status BenchSessions(ReferenceLoad& load, std::span<const Order> orders, Results& results) {
  Book& book = *load.book;
  PLIMSOLL_TRY(
      TimeSession("update", book, orders, results, [&] { return UpdateToTheSame(load, "same"); }));
  const MarketData& data = load.market->data();
  const Date next = JointCalendar(*data.currencies.front().calendar).AddBusinessDays(data.as_of, 1);
  return TimeSession("clearing", book, orders, results,
                     [&] { return book.RunClearing({.as_of = next}).status(); });
}

}  // namespace plimsoll
