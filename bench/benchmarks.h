#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "plimsoll/bench/reference_load.h"
#include "plimsoll/bench/results.h"

// Each fails if its two sides give different answers. docs/benchmark.md has the method.
namespace plimsoll {

// The sides take turns, so that a busy spell hits them alike. A turn reads far more than the
// caches hold, so none finds its codes warmed by another.
inline constexpr size_t kChecksInTurn = 2'000;

absl::Status BenchCheck(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
absl::Status BenchPrice(const ReferenceLoad& load, size_t swaps, Results& results);
absl::Status BenchOption(const ReferenceLoad& load, size_t options, Results& results);
absl::Status BenchRpc(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
// These three leave no order open, and only used ids behind them.
absl::Status BenchJournal(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results);
// Synced orders, and restarts.
absl::Status BenchStorage(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results);
// The gateway's checks while a member asks as fast as it can.
absl::Status BenchFlood(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
// Also times a market of 50 fitted factors.
absl::Status BenchFit(const ReferenceLoad& load, bool quick, Results& results);
// Places, cancels and fills. It leaves trades behind, and no order open.
absl::Status BenchFlow(const ReferenceLoad& load, bool quick, Results& results);
// By the order's size, on AVX2 alone, on one core and on two, and under other risk settings.
absl::Status BenchCheckCases(const HistorySource& source, const ReferenceLoad& load,
                             Results& results);
// The binary gateway against an echo, and both ways in by offered load.
absl::Status BenchGateway(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);

// Checks with ten subscribers watching all codes, and with no server at all. It leaves no order
// open.
absl::Status BenchMonitor(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);
absl::Status BenchInquiries(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// Orders through a replicated shard, and takeovers. It leaves no order open.
absl::Status BenchCluster(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);

// Sets a value to what it already is, which does all the work of an update and changes no limit.
absl::Status UpdateToTheSame(ReferenceLoad& load, const std::string& id);
absl::Status BenchRebuild(ReferenceLoad& load, bool quick, Results& results);

// Gives the codes sections with listed positions, and commodity trades. `orders` are for the floor.
// It ends with a widening, after which the book is no longer on the load's market.
absl::Status BenchExchanges(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// An intraday update and then a clearing, each while another thread checks orders.
absl::Status BenchSessions(ReferenceLoad& load, std::span<const Order> orders, Results& results);

// A history, a scenario set and a swap, each at its usual size and at ten times that.
absl::Status BenchSizes(const ReferenceLoad& load, Results& results);

// Ten times the codes, and ten times the trades, each in a process of its own. It forks, so call
// it before any thread has started.
absl::Status BenchGrowth(const HistorySource& source, Results& results);

struct RunningServer {
  std::string address;
  std::string gateway;  // may be empty
  std::string orders;   // a file
};

// Checks the orders, over and over. That reserves nothing.
absl::Status BenchServer(const RunningServer& server, bool quick, Results& results);

}  // namespace plimsoll
