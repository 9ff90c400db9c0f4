#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "plimsoll/bench/client_process.h"
#include "plimsoll/bench/desk_load.h"
#include "plimsoll/bench/reference_load.h"
#include "plimsoll/bench/results.h"
#include "plimsoll/engine/book/book_state.h"

// This folder is plimsoll-bench. main.cc builds the reference load (reference_load.h) and runs the
// benchmarks below, each of which adds its timings to Results. Most compare Plimsoll with a peer,
// such as QuantLib, or with a floor, such as an empty call; one whose two sides give different
// answers fails. docs/benchmark.md has the method.
namespace plimsoll {

// The two sides of a comparison take turns of this many checks, so that a busy spell hits them
// alike. A turn reads far more than the caches hold, so no side finds its codes warmed by another.
inline constexpr size_t kChecksInTurn = 2'000;

absl::Status BenchCheck(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
absl::Status BenchPrice(const ReferenceLoad& load, size_t swaps, Results& results);
absl::Status BenchOption(const ReferenceLoad& load, size_t options, Results& results);
absl::Status BenchRpc(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
// The next three place orders and cancel them again, so they leave only used ids in the book.
absl::Status BenchJournal(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results);
// Times orders that wait for the disk, and restarts.
absl::Status BenchStorage(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results);
// Times the trading gateway's checks while a member asks as fast as it can.
absl::Status BenchFlood(const ReferenceLoad& load, std::span<const Order> orders, Results& results);
// Times the fitting of volatility models, and the building of a market with 50 fitted factors.
absl::Status BenchFit(const ReferenceLoad& load, bool quick, Results& results);
// Times a flow of orders, cancellations and fills. It leaves trades behind, and no order open.
absl::Status BenchFlow(const ReferenceLoad& load, bool quick, Results& results);
// Times checks by the order's size, on AVX2 alone, on one core and on two, and under other risk
// settings.
absl::Status BenchCheckCases(const HistorySource& source, const ReferenceLoad& load,
                             Results& results);
// Compares the binary gateway with a TCP echo, and times it and gRPC at rising offered loads.
absl::Status BenchGateway(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);

// Compares checks while ten subscribers watch all codes with checks while no server runs. It leaves
// no order open.
absl::Status BenchMonitor(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);
absl::Status BenchInquiries(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// Times orders through a replicated shard, and takeovers. It leaves no order open.
absl::Status BenchCluster(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results);

// Sets a market value to what it already is. That does all the work of an update, and changes no
// limit.
absl::Status UpdateToTheSame(ReferenceLoad& load, const std::string& id);
absl::Status BenchRebuild(ReferenceLoad& load, bool quick, Results& results);

// Adds sections with listed positions, and commodity trades, and times checks of such orders. The
// floor is timed on `orders`. It ends by widening a price limit, after which the book is no longer
// on the load's market.
absl::Status BenchExchanges(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results);

// Times an intraday update and then a clearing, each while another thread checks orders.
absl::Status BenchSessions(ReferenceLoad& load, std::span<const Order> orders, Results& results);

// Times a history, a scenario set and a swap, each at its usual size and at ten times that.
absl::Status BenchSizes(const ReferenceLoad& load, Results& results);

// Measures ten times the codes, and ten times the trades, each in a process of its own. It forks,
// so call it before any thread has started.
absl::Status BenchGrowth(const HistorySource& source, Results& results);

// Compares the time to build config/rouble with the reference market's, and measures its memory
// and, unless `quick`, its checks. It forks too. Without that market's files, it only adds a note.
absl::Status BenchRoubleMarket(const HistorySource& source, bool quick, Results& results);

// Times checks, placing, amending and cancelling for each kind of order on the desk load, against
// one read of a code's vector. Each code ends with as many open orders as it had.
absl::Status BenchDeskOrders(DeskLoad& load, Results& results);

// Compares checks with every control on and with none, and a mass cancellation with cancelling the
// same orders one by one. It works on books of its own, from `state`, which is the load's as built.
absl::Status BenchControls(DeskLoad& load, BookState state, Results& results);

// Compares a standard check from `client`, through shared memory, with a spinning TCP echo.
absl::Status BenchSharedMemory(DeskLoad& load, const ClientProcess& client, Results& results);
// Compares a pipelined connection's orders a second under the two modes of the journal.
absl::Status BenchPipeline(const HistorySource& source, Results& results);
// Adds sections with listed positions, and compares a new price of one future with a full update.
absl::Status BenchTicks(DeskLoad& load, Results& results);
// Times checks while nothing else happens, and during an update, widenings, loads and a clearing.
absl::Status BenchBusyMarket(DeskLoad& load, Results& results);

// Measures 250,000 codes that hold only listed positions, and ten million closed orders, or one
// million if `quick`. It forks, so call it before any thread has started.
absl::Status BenchVolume(const HistorySource& source, bool quick, Results& results);

struct RunningServer {
  std::string address;
  std::string gateway;  // If this is empty, only gRPC is timed.
  std::string orders;   // This is the path of a table of orders.
};

// Times checks of the orders on a running server. A check reserves nothing, so its book is safe.
absl::Status BenchServer(const RunningServer& server, bool quick, Results& results);

}  // namespace plimsoll
