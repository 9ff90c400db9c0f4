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
// Changes the book, and leaves no order open.
absl::Status BenchOrderLife(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// Gives the codes sections with listed positions, and commodity trades. `orders` are for the floor.
// It ends with a widening, after which the book is no longer on the load's market.
absl::Status BenchExchanges(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// An intraday update and then a clearing, each while another thread checks orders.
absl::Status BenchSessions(const ReferenceLoad& load, std::span<const Order> orders,
                           Results& results);

// A history, a scenario set and a swap, each at its usual size and at ten times that.
absl::Status BenchSizes(const ReferenceLoad& load, Results& results);

// Ten times the codes, and ten times the trades, each in a process of its own. It forks, so call
// it before any thread has started.
absl::Status BenchGrowth(const HistorySource& source, Results& results);

// Checks a file's orders, over and over, on a running server. That reserves nothing.
absl::Status BenchServer(const std::string& address, const std::filesystem::path& orders,
                         size_t samples, Results& results);

}  // namespace plimsoll
