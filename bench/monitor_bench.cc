#include <absl/container/flat_hash_map.h>

#include <atomic>
#include <deque>
#include <list>
#include <thread>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/app/server.h"

namespace plimsoll {
namespace {

constexpr size_t kWatchers = 10;
constexpr size_t kChecksInWatchedTurn = 100'000;  // several of the feed's intervals
constexpr size_t kChecksToAnOrder = 20;

// A subscriber to every code, on a connection of its own.
class Watcher {
 public:
  explicit Watcher(Client client)
      : thread_([this, client = std::move(client)](const std::stop_token& stop) {
          client
              .WatchLimits({},
                           [&](const std::vector<LimitUpdate>& updates) {
                             const std::scoped_lock lock(mutex_);
                             for (const LimitUpdate& update : updates)
                               limits_[update.account] = update.limit;
                             updates_ += updates.size();
                             return !stop.stop_requested();
                           })
              .IgnoreError();
        }) {}

  absl::Status AwaitLimits(const std::vector<AccountLimit>& wanted) {
    for (const Stopwatch waited; waited.Seconds() < 10;
         std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
      const std::scoped_lock lock(mutex_);
      const auto is_known = [&](const AccountLimit& limit) {
        const auto seen = limits_.find(limit.account);
        return seen != limits_.end() && seen->second == limit.parts.limit;
      };
      if (std::ranges::all_of(wanted, is_known)) return absl::OkStatus();
    }
    return absl::InternalError("a subscriber has other limits than the book");
  }

  size_t updates() const { return updates_; }

 private:
  std::mutex mutex_;
  absl::flat_hash_map<AccountId, Money> limits_;
  std::atomic<size_t> updates_ = 0;
  std::jthread thread_;
};

// Checks, among orders that keep the limits moving. It leaves none open. Gives the limits' sum.
absl::StatusOr<Money> CheckAmongOrders(Book& book, std::span<const Order> orders,
                                       const std::string& turn, std::vector<double>& microseconds) {
  constexpr size_t kOpenAtOnce = 1'000;
  std::deque<Order> open;
  const auto cancel_oldest = [&] {
    const Order order = std::move(open.front());
    open.pop_front();
    return book.CancelOrder({order.account, RequestId(order.id.text()), order.id}).status();
  };
  Money sum;
  for (size_t i = 0; i < kChecksInWatchedTurn; ++i) {
    const Order& order = orders[i % orders.size()];
    PLIMSOLL_ASSIGN(const Decision decision, Timed(microseconds, [&] {
                      return book.CheckOrder(order, Figures::kDecision);
                    }));
    sum += decision.limit_after.value_or(Money());
    if (i % kChecksToAnOrder != 0) continue;
    open.push_back(orders[(i / kChecksToAnOrder) % orders.size()]);
    open.back().id = OrderId(fmt::format("{}{}", turn, i));
    PLIMSOLL_TRY(book.PlaceOrder(open.back(), Figures::kDecision).status());
    if (open.size() > kOpenAtOnce) PLIMSOLL_TRY(cancel_oldest());
  }
  while (!open.empty()) PLIMSOLL_TRY(cancel_oldest());
  return sum;
}

}  // namespace

absl::Status BenchMonitor(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results) {
  Book& book = *load.book;
  const std::vector<AccountLimit> limits = book.ListLimits();
  std::vector<double> quiet;
  std::vector<double> monitored;
  double updates = 0;
  double seconds = 0;
  for (int turn = 0; turn < (quick ? 4 : 12); ++turn) {
    PLIMSOLL_ASSIGN(const Money alone,
                    CheckAmongOrders(book, orders, fmt::format("q{}-", turn), quiet));
    std::list<Watcher> watchers;  // they end with the server
    PLIMSOLL_ASSIGN(const auto server, Server::Start(book, {.listen = "127.0.0.1:0"}));
    while (watchers.size() < kWatchers) {
      PLIMSOLL_ASSIGN(Client client, Client::Connect(server->address()));
      PLIMSOLL_TRY(watchers.emplace_back(std::move(client)).AwaitLimits(limits));
    }
    const Stopwatch watched;
    PLIMSOLL_ASSIGN(const Money beside,
                    CheckAmongOrders(book, orders, fmt::format("m{}-", turn), monitored));
    seconds += watched.Seconds();
    for (const Watcher& watcher : watchers)
      updates += static_cast<double>(watcher.updates() - limits.size());
    if (alone != beside) return absl::InternalError("watching changed a decision");
    for (Watcher& watcher : watchers) PLIMSOLL_TRY(watcher.AwaitLimits(limits));
  }
  results.Figure("updates_sent_a_second", updates / seconds);
  const double with = results.Time("check_monitored", monitored);
  results.AtMost("monitored_vs_quiet", with / results.Time("check_quiet", quiet), 1.1);
  return absl::OkStatus();
}

absl::Status BenchInquiries(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results) {
  const Book& book = *load.book;
  std::vector<double> explaining;
  std::vector<double> trying;
  std::vector<double> sizing;
  for (const Order& order : orders) {
    PLIMSOLL_TRY(Timed(explaining, [&] { return ExplainLimit(book, {order.account}); }).status());
    const Basket basket{.account = order.account, .trades = {{"", {.deal = order.deal}}}};
    PLIMSOLL_ASSIGN(const WhatIfResult tried, Timed(trying, [&] { return WhatIf(book, basket); }));
    PLIMSOLL_ASSIGN(const Decision checked, book.CheckOrder(order));
    if (checked.limit_if_filled != tried.after.parts.limit)
      return absl::InternalError("a what-if and a check differ");
    PLIMSOLL_TRY(
        Timed(sizing, [&] { return FindLargestSize(book, {order.account, order.deal}); }).status());
  }
  results.Time("explain", explaining);
  results.Time("what_if", trying);
  results.Time("largest_size", sizing);
  const Stopwatch stressing;
  PLIMSOLL_TRY(RunStress(book, {.shifts = {{"fx", "+15%"}, {"curve", "+150bp"}}}).status());
  results.Figure("stress_seconds", stressing.Seconds());
  return absl::OkStatus();
}

}  // namespace plimsoll
