#include <thread>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/local/local_nats.h"
#include "plimsoll/bench/order_turns.h"
#include "plimsoll/bench/support/temp_folder.h"
#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

constexpr size_t kPlacedInTurn = 100;
constexpr std::chrono::seconds kPatienceOfBench{30};

// A primary and a standby on three NATS servers, with a copy of the book. Every command that they
// get is also run on `book`.
class ClusterBench {
 public:
  ClusterBench(Book& book, JournalMode mode, Results& results)
      : book_(book), mode_(mode), results_(results), nats_(scratch_ / "") {}

  absl::Status Run(std::span<const Order> orders, bool quick) {
    PLIMSOLL_TRY(Start());
    const std::string addresses = ports_[0].address() + "," + ports_[1].address();
    PLIMSOLL_ASSIGN(const Client client, Client::Connect(addresses));
    if (mode_ == JournalMode::kSynced) {
      PLIMSOLL_TRY(TimeSyncedPlacing(client, orders.first(quick ? 500 : 5'000)));
      PLIMSOLL_TRY(TimePipeline(orders.first(quick ? 2'000 : 20'000)));
      return AwaitStandby(client);
    }
    PLIMSOLL_TRY(TimePlacing(client, orders.first(quick ? 2'000 : 5'000)));
    PLIMSOLL_TRY(TimePipeline(orders.first(quick ? 2'000 : 20'000)));
    std::vector<double> takeovers;
    for (size_t i = 0; i < (quick ? 1 : 5); ++i) {
      PLIMSOLL_TRY(AwaitStandby(client));
      servers_[i % 2].Stop();
      PLIMSOLL_TRY(
          PlaceOnBoth(client, orders.subspan(i, 1), fmt::format("takeover{}-", i), takeovers));
      servers_[i % 2].Start();
    }
    results_.AtMost("takeover_seconds", std::ranges::max(takeovers) / 1e6, 3);
    return AwaitStandby(client);
  }

 private:
  absl::Status Start() {
    {
      PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store, Store::Open({scratch_ / "0"}));
      PLIMSOLL_TRY(store->Attach(book_));
    }
    PLIMSOLL_TRY(nats_.AwaitReady());
    for (size_t i = 0; i < ports_.size(); ++i) {
      const Stopwatch clock;
      servers_.emplace_back(
          ChildProcess::Serve({"--nats", nats_.urls(), "--shard", "a", "--journal",
                               std::string(NameOf(mode_)), "--data", scratch_ / std::to_string(i),
                               "--listen", ports_[i].address(), "--gateway",
                               gateways_[i].address()}),
          scratch_ / fmt::format("{}.log", i));
      PLIMSOLL_TRY(servers_.back().Await(i == 0 ? "the primary" : "a standby").status());
      if (i > 0 && mode_ == JournalMode::kHandedToOs)
        results_.Figure("standby_start_seconds", clock.Seconds());
    }
    return absl::OkStatus();
  }

  absl::Status AwaitStandby(const Client& client) const {
    const std::string hash = StateHash(CopyState(book_));
    for (const Stopwatch clock; clock.Seconds() < 120;
         std::this_thread::sleep_for(std::chrono::milliseconds(500))) {
      PLIMSOLL_ASSIGN(const std::vector<ServerStatus> servers, client.ListServers(true));
      if (std::ranges::count(servers, hash,
                             [](const ServerStatus& one) { return one.store.state_hash; }) == 2)
        return absl::OkStatus();
    }
    return absl::InternalError("the cluster and the engine hold different books");
  }

  absl::Status PlaceOnBoth(const Client& client, std::span<const Order> orders,
                           const std::string& prefix, std::vector<double>& microseconds) {
    std::vector<double> unused;
    PLIMSOLL_ASSIGN(const auto served,
                    PlaceAndCancel(client, client, orders, prefix, microseconds));
    PLIMSOLL_ASSIGN(const auto own, PlaceAndCancel(book_, book_, orders, prefix, unused));
    return served == own ? absl::OkStatus()
                         : absl::InternalError("the cluster and the engine decide differently");
  }

  // A publish takes one hop more if its stream's leader is not the server that it is sent to.
  absl::StatusOr<std::unique_ptr<Stream>> OpenFloorBeside(const Stream& log) const {
    PLIMSOLL_ASSIGN(auto floor, Stream::Connect({nats_.urls()}, {"FLOOR", "floor", "a floor"}));
    PLIMSOLL_TRY(floor->Make(0, LocalNats::kServers, kPatienceOfBench));
    PLIMSOLL_ASSIGN(const std::unique_ptr<Bus> bus, Bus::Open({nats_.urls()}));
    const auto leader_of = [&](const Stream& stream) {
      const std::string about =
          bus->Ask("$JS.API.STREAM.INFO." + stream.NameOf(0), "", std::chrono::seconds(1))
              .value_or(Bus::Reply())
              .bytes;
      return about.substr(std::min(about.size(), about.find(R"("leader":")")), 13);
    };
    for (const Stopwatch clock; clock.Seconds() < 120;
         std::this_thread::sleep_for(std::chrono::milliseconds(500))) {
      const std::string own = leader_of(*floor);
      if (own.empty()) continue;
      if (own == leader_of(log)) return floor;
      bus->Ask("$JS.API.STREAM.LEADER.STEPDOWN.FLOOR", "", std::chrono::seconds(1)).IgnoreError();
    }
    return absl::InternalError("the two streams would not take one leader");
  }

  absl::StatusOr<size_t> SizeOfOrder(const Client& client, Stream& log,
                                     std::span<const Order> orders) {
    PLIMSOLL_ASSIGN(const Stream::Extent before, log.Inspect(0, kPatienceOfBench));
    std::vector<double> unused;
    PLIMSOLL_TRY(PlaceOnBoth(client, orders, "sized", unused));
    std::vector<size_t> sizes;
    PLIMSOLL_TRY(log.ReadAll(before.last + 1, before.last + orders.size(), 8, kPatienceOfBench,
                             [&](std::string_view message) {
                               sizes.push_back(message.size());
                               return absl::OkStatus();
                             }));
    std::ranges::sort(sizes);
    return sizes[sizes.size() / 2];
  }

  absl::Status TimePlacing(const Client& client, std::span<const Order> orders) {
    PLIMSOLL_ASSIGN(const auto log, ConnectToLog({nats_.urls()}, "a"));
    PLIMSOLL_ASSIGN(const auto floor, OpenFloorBeside(*log));
    PLIMSOLL_ASSIGN(const size_t bytes, SizeOfOrder(client, *log, orders.first(kPlacedInTurn)));
    results_.Figure("bytes_of_order_in_stream", static_cast<double>(bytes));
    const std::string message(bytes, 'x');
    // A client asks once where each code is.
    for (const Order& order : orders)
      PLIMSOLL_TRY(client.CheckOrder(order, Figures::kDecision).status());
    std::vector<double> places;
    std::vector<double> checks;
    std::vector<double> publishes;
    std::vector<double> echoes;
    for (size_t first = 0; first + kPlacedInTurn <= orders.size(); first += kPlacedInTurn) {
      const std::span<const Order> turn = orders.subspan(first, kPlacedInTurn);
      PLIMSOLL_TRY(PlaceOnBoth(client, turn, "replicated", places));
      for (const Order& order : turn)
        PLIMSOLL_TRY(
            Timed(checks, [&] { return client.CheckOrder(order, Figures::kDecision); }).status());
      for (size_t i = 0; i < kPlacedInTurn; ++i) {
        PLIMSOLL_TRY(
            Timed(publishes, [&] { return floor->Append(0, message, kPatienceOfBench); }).status());
        PLIMSOLL_TRY(Timed(echoes, [&] { return client.Ping(); }));
      }
    }
    results_.Time("cluster_check", checks);
    const double place = results_.Time("cluster_place", places);
    const double publish = results_.Time("jetstream_publish", publishes);
    results_.AtMost("replicated_vs_publish",
                    place / (publish + results_.Time("cluster_echo", echoes)), 1.3);
    return absl::OkStatus();
  }

  absl::Status TimeSyncedPlacing(const Client& client, std::span<const Order> orders) {
    for (const Order& order : orders)
      PLIMSOLL_TRY(client.CheckOrder(order, Figures::kDecision).status());
    std::vector<double> places;
    PLIMSOLL_TRY(PlaceOnBoth(client, orders, "synced-replicated", places));
    results_.Time("synced_cluster_place", places);
    return absl::OkStatus();
  }

  absl::Status TimePipeline(std::span<const Order> orders) {
    std::vector<GatewayCommand> commands;
    std::vector<GatewayCommand> checks;
    for (Order order : orders) {
      order.id = OrderId(fmt::format("piped-{}{}", NameOf(mode_), order.id.text()));
      const Cancellation cancellation{order.account, RequestId(order.id.text()), order.id};
      PLIMSOLL_TRY(book_.PlaceOrder(order, Figures::kDecision).status());
      PLIMSOLL_TRY(book_.CancelOrder(cancellation).status());
      checks.emplace_back(OrderCheck{order});
      commands.insert(commands.end(), {order, cancellation});
    }
    PLIMSOLL_ASSIGN(const GatewayClient gateway, GatewayClient::Connect(gateways_[0].address()));
    for (const auto& answer : gateway.Pipeline(checks, Figures::kDecision))
      PLIMSOLL_TRY(answer.status());
    const Stopwatch clock;
    for (const auto& answer : gateway.Pipeline(commands, Figures::kDecision))
      PLIMSOLL_TRY(answer.status());
    results_.Figure(mode_ == JournalMode::kSynced ? "synced_replicated_changes_a_second"
                                                  : "replicated_changes_a_second",
                    static_cast<double>(commands.size()) / clock.Seconds());
    return absl::OkStatus();
  }

  Book& book_;
  const JournalMode mode_;
  Results& results_;
  const TempFolder scratch_;
  LocalNats nats_;
  std::array<HeldPort, 2> ports_;
  std::array<HeldPort, 2> gateways_;
  std::deque<ChildProcess> servers_;
};

}  // namespace

absl::Status BenchCluster(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results) {
  PLIMSOLL_TRY(ClusterBench(*load.book, JournalMode::kHandedToOs, results).Run(orders, quick));
  return ClusterBench(*load.book, JournalMode::kSynced, results).Run(orders, quick);
}

}  // namespace plimsoll
