#pragma once

#include <atomic>
#include <span>
#include <thread>
#include <vector>

#include "plimsoll/bench/results.h"
#include "plimsoll/engine/book/book.h"

namespace plimsoll {

struct DueChecks {
  double seconds = 0;  // The work took this long.
  std::vector<double> microseconds;
  std::vector<std::optional<Money>> limits;  // These are the answers, in the order of the checks.
};

// Checks the orders in turn on another thread, while this one does `work`. The checks fall due at
// a fixed rate and are timed from then, so a stall counts against each one that it holds up. The
// thread spins between them, as a gateway's would.
template <typename Work>
absl::StatusOr<DueChecks> CheckDuring(const Book& book, std::span<const Order> orders,
                                      const Work& work) {
  constexpr double kSecondsBetweenChecks = 100e-6;
  constexpr size_t kUsualChecks = 300'000;
  // Writing the lists first keeps their page faults out of the timings.
  DueChecks checks{0, std::vector<double>(kUsualChecks),
                   std::vector<std::optional<Money>>(kUsualChecks)};
  checks.microseconds.clear();
  checks.limits.clear();
  std::atomic<bool> started = false;
  absl::Status checked;
  std::jthread gateway([&](const std::stop_token& stop) {
    while (!started) continue;
    const Stopwatch clock;
    for (size_t count = 0; count == 0 || !stop.stop_requested(); ++count) {
      const double due = kSecondsBetweenChecks * static_cast<double>(count);
      while (clock.Seconds() < due) continue;
      const absl::StatusOr<Decision> decision =
          book.CheckOrder(orders[count % orders.size()], Figures::kDecision);
      checks.microseconds.push_back(1e6 * (clock.Seconds() - due));
      checks.limits.push_back(decision.ok() ? decision->limit_after : std::nullopt);
      checked.Update(decision.status());
    }
  });
  // After a sleep this thread wakes on a core of its own.
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  started = true;
  const Stopwatch clock;
  const absl::Status outcome = work();
  checks.seconds = clock.Seconds();
  gateway = {};
  PLIMSOLL_TRY(outcome);
  PLIMSOLL_TRY(checked);
  return checks;
}

}  // namespace plimsoll
