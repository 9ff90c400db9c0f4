#include "plimsoll/bench/offered_load.h"

namespace plimsoll {
namespace {

constexpr double kMostLag = 0.02;  // A server has fallen behind if it ends this many seconds late.
constexpr size_t kMostSentTogether = 64;

// send(first, due) sends up to `due` checks, starting at number `first`, and returns how many.
template <typename Send>
absl::Status Offer(const std::string& path, size_t lowest_rate, double seconds, Results& results,
                   const Send& send) {
  for (size_t rate = lowest_rate;; rate *= 2) {
    const auto per_second = static_cast<double>(rate);
    const auto count = static_cast<size_t>(per_second * seconds);
    std::vector<double> waits;
    waits.reserve(count);
    const Stopwatch clock;
    while (waits.size() < count) {
      const size_t due = std::min(count, static_cast<size_t>(clock.Seconds() * per_second) + 1);
      if (due == waits.size()) continue;
      PLIMSOLL_ASSIGN(size_t sent, send(waits.size(), due - waits.size()));
      for (const double now = clock.Seconds(); sent > 0; --sent)
        waits.push_back(1e6 * (now - (static_cast<double>(waits.size()) / per_second)));
    }
    if (clock.Seconds() > seconds + kMostLag && rate > lowest_rate) return absl::OkStatus();
    results.AtLoad(path, rate, std::move(waits));
  }
}

}  // namespace

absl::Status CheckWeighed(const Order& order, const Decision& decision) {
  if (decision.limit_after) return absl::OkStatus();
  return BadInput("the order {} is refused unweighed ({}), so its time would mean nothing",
                  Quote(order.id.text()), NameOf(decision.reason));
}

absl::Status OfferLoads(const GatewayClient& client, std::span<const Order> orders, double seconds,
                        Results& results) {
  std::vector<GatewayCommand> checks;
  checks.reserve(orders.size() + kMostSentTogether);
  for (size_t i = 0; i < orders.size() + kMostSentTogether; ++i)
    checks.emplace_back(OrderCheck{orders[i % orders.size()]});
  return Offer(
      "gateway", 5'000, seconds, results, [&](size_t first, size_t due) -> absl::StatusOr<size_t> {
        const auto answers = client.Pipeline(
            std::span(checks).subspan(first % orders.size(), std::min(due, kMostSentTogether)),
            Figures::kDecision);
        for (size_t i = 0; i < answers.size(); ++i) {
          PLIMSOLL_TRY(answers[i].status());
          PLIMSOLL_TRY(
              CheckWeighed(orders[(first + i) % orders.size()], std::get<Decision>(*answers[i])));
        }
        return answers.size();
      });
}

absl::Status OfferLoads(const Client& client, std::span<const Order> orders, double seconds,
                        Results& results) {
  return Offer(
      "grpc", 1'000, seconds, results, [&](size_t first, size_t /*due*/) -> absl::StatusOr<size_t> {
        const Order& order = orders[first % orders.size()];
        PLIMSOLL_ASSIGN(const Decision decision, client.CheckOrder(order, Figures::kDecision));
        PLIMSOLL_TRY(CheckWeighed(order, decision));
        return 1;
      });
}

}  // namespace plimsoll
