#include <future>

#include "plimsoll/server/cluster/directory.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/cluster/log_checks.h"
#include "plimsoll/tests/server/support/raw_gateway.h"
#include "plimsoll/tests/server/support/test_cluster.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/workload.h"

namespace plimsoll {
namespace {

// A shard with a standby, and a code that has room for just one order.
struct OneSeat {
  explicit OneSeat(const std::vector<std::string>& flags = {}) {
    for (int i = 0; i < 2; ++i) cluster.Add("a", flags);
    const Client client = cluster.NewClient();
    Must(client.OpenAccount(code));
    const Money needed = Must(Must(client.CheckOrder(Named(""))).reserved);
    Must(client.MoveCollateral({code, RequestId("1"), "RUB", needed.amount() + Decimal(1)}));
  }

  Order Named(const std::string& id) const { return {code, OrderId(id), Dollars("100000", "70")}; }

  std::string OpenOrders() const {
    std::string ids;
    for (const auto& order : Must(cluster.NewClient().ListPositions(code)).orders)
      ids += order.id.text();
    return ids;
  }

  bool StreamHolds(std::string_view words) {
    const auto log = Must(ConnectToLog({cluster.nats().urls()}, "a"));
    bool held = false;
    Must(log->ReadAll(1, Must(log->Inspect(0, Stream::kStartupTimeout)).last, 64,
                      Stream::kStartupTimeout, [&](std::string_view message) {
                        held = held || message.find(words) != std::string_view::npos;
                        return absl::OkStatus();
                      }));
    return held;
  }

  TestCluster cluster;
  const AccountId code{"A"};
};

bool Acknowledges(RawGateway& gateway) {
  for (auto answer = gateway.Receive(); answer; answer = gateway.Receive()) {
    if (std::holds_alternative<Decision>(*answer)) return true;
  }
  return false;
}

TEST_CASE_METHOD(OneSeat, "a paused primary that wakes after a takeover acknowledges nothing",
                 "[cluster]") {
  TestCluster::Member& old = cluster.Find("a", ServerRole::kPrimary);
  std::deque<RawGateway> lines;
  for (int i = 0; i < 3; ++i) lines.emplace_back(old.gateway.address()).Greet();

  // It has accepted this one, whose fact is still on its way to NATS as it is paused.
  old.SetCables(Cable::State::kStalled);
  lines[0].Send(FrameOf(Named("in-flight")));
  const auto holds_it = [](const Cable& cable) { return cable.HasHeld("in-flight"); };
  for (int tries = 0; std::ranges::none_of(old.cables, holds_it); ++tries) {
    REQUIRE(tries < 10'000);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  old.process->Pause();
  // These wait in its sockets.
  lines[1].Send(FrameOf(Named("queued")));
  lines[2].Send(FrameOf(OrderCheck{Named("")}));

  CHECK(Must(cluster.NewClient().PlaceOrder(Named("rightful"))).accepted);
  CHECK(!StreamHolds("in-flight"));
  old.SetCables(Cable::State::kSound);
  for (int tries = 0; !StreamHolds("in-flight"); ++tries) REQUIRE(tries < 1'000);
  old.process->Resume();

  CHECK(!Acknowledges(lines[0]));
  CHECK(!Acknowledges(lines[1]));
  CHECK(!Acknowledges(lines[2]));
  Must(old.process->Await("another server has taken the shard over"));
  CHECK(&cluster.Find("a", ServerRole::kStandby) == &old);
  CHECK(OpenOrders() == "rightful");
  const std::vector<ServerStatus> servers = cluster.Settle(/*with_hash=*/true);
  CHECK(servers[0].store.state_hash == servers[1].store.state_hash);

  // Nor does it come to light when the old one leads again.
  for (TestCluster::Member& member : cluster.members()) {
    if (&member != &old) member.process->Stop(SIGTERM);
  }
  CHECK(Must(cluster.NewGateway().PlaceOrder(Named("in-flight"))).reason ==
        Reason::kInsufficientLimit);
  CHECK(OpenOrders() == "rightful");
}

TEST_CASE("a primary that was cut off for longer than the stream reaches comes back as a standby",
          "[cluster]") {
  OneSeat seat({"--snapshot-after", "1"});
  TestCluster::Member& old = seat.cluster.Find("a", ServerRole::kPrimary);
  const auto directory = Must(Directory::Open({seat.cluster.nats().urls()}, false));
  const auto snapshot = [&] {
    return directory->ShardNamed("a").snapshot.value_or(map_event::Snapshot());
  };
  old.SetCables(Cable::State::kCut);
  const Client client = seat.cluster.NewClient();
  Must(client.PlaceOrder(seat.Named("rightful")));
  const uint64_t after_claim = StartOfGeneration(GenerationOf(snapshot().cursor.position) + 2);
  MarketScript market(1);
  // About eight clearings are enough. The market's history would go stale soon after thirty, so the
  // pause grows, to let a slow machine publish its snapshots before then.
  for (int clearings = 0; snapshot().kept_from <= after_claim; ++clearings) {
    REQUIRE(clearings < 30);
    Must(client.RunClearing(market.NextClearing().change));
    std::this_thread::sleep_for(std::chrono::milliseconds(200 * (1 + clearings)));
  }
  old.SetCables(Cable::State::kSound);
  CHECK(&seat.cluster.Find("a", ServerRole::kStandby) == &old);
  const std::vector<ServerStatus> servers = seat.cluster.Settle(/*with_hash=*/true);
  CHECK(servers[0].store.state_hash == servers[1].store.state_hash);
}

TEST_CASE("a client on shared memory follows a takeover, and its retry counts once", "[cluster]") {
  const TempFolder temp;
  const std::string path = temp.path() / "gateway";
  TestCluster cluster;
  TestCluster::Member& first = cluster.Add("a", {"--gateway-shm", path});
  cluster.Settle();
  cluster.Add("a");
  cluster.Settle();
  const Order order{AccountId("A"), OrderId("1"), Dollars("100000", "70")};
  Must(cluster.NewClient().OpenAccount(order.account));
  Must(cluster.NewClient().MoveCollateral(
      {order.account, RequestId("1"), "RUB", Decimal(100'000'000)}));

  GatewayClient gateway = Must(GatewayClient::Connect("shm:" + path));
  Decision placed = Must(gateway.PlaceOrder(order));
  CHECK(placed.accepted);
  first.process->Stop();
  placed.repeated = true;
  CHECK(Must(gateway.PlaceOrder(order)) == placed);
}

TEST_CASE("a deposed primary's late request empties no stream that is in use again", "[cluster]") {
  TestCluster cluster;
  const auto log = Must(ConnectToLog({cluster.nats().urls()}, "a"));
  Must(log->Make(1, LocalNats::kServers, Stream::kStartupTimeout));
  Must(log->Append(1, "old", Stream::kStartupTimeout));
  const uint64_t seen = Must(log->Append(1, "older", Stream::kStartupTimeout));
  Must(log->Empty(seen, "marker"));
  const uint64_t again = 1 + Stream::kRingSize;
  const uint64_t needed = Must(log->Append(again, "new", Stream::kStartupTimeout));

  CHECK_THAT(ErrorOf(log->Empty(seen, "late")), Contains("wrong last sequence"));
  const Stream::Extent held = Must(log->Inspect(again, Stream::kStartupTimeout));
  CHECK(held.first == needed - 1);
  CHECK(held.last == needed);
}

TEST_CASE("a folder does not join a log that lacks what it has read or answered", "[cluster]") {
  TestCluster cluster;
  constexpr auto kTimeout = Stream::kStartupTimeout;
  const auto log = Must(ConnectToLog({cluster.nats().urls()}, "a"));
  Must(log->Make(0, LocalNats::kServers, kTimeout));
  for (const LogEntry& entry : std::vector<LogEntry>{{EntryKind::kClaim, 1, 7, 1'000},
                                                     {EntryKind::kRecord, 2, 7},
                                                     {EntryKind::kClaim, 3, 9, 1'000},
                                                     {EntryKind::kRecord, 4, 9}})
    Must(log->Append(0, EncodeMessage(entry), kTimeout));
  CHECK(CheckLogCanReplaceFolder(*log, {}, {.served_epoch = 1, .answered_through = 1}, kTimeout)
            .ok());
  CHECK(absl::IsDataLoss(
      CheckLogCanReplaceFolder(*log, {}, {.served_epoch = 1, .answered_through = 2}, kTimeout)));

  // No copy has this folder's second entry, but the claim after it shows that its author had.
  CHECK(CheckLogStillHas(*log, {.position = 2, .counted_at = 2, .number = 2, .holder = 8}, kTimeout)
            .ok());

  // A folder at a generation's start has read all of the generation before.
  Must(log->Make(1, LocalNats::kServers, kTimeout));
  Cursor next{.position = StartOfGeneration(1), .counted_at = 4, .number = 4, .holder = 9};
  CHECK(CheckLogStillHas(*log, next, kTimeout).ok());
  ++next.counted_at;
  CHECK(absl::IsDataLoss(CheckLogStillHas(*log, next, kTimeout)));
}

TEST_CASE("with no quorum no order is accepted, though a check needs only the lease", "[cluster]") {
  OneSeat seat({"--lease", "3000"});
  seat.cluster.Settle();
  const Client client = seat.cluster.NewClient(std::chrono::seconds(1));
  Must(client.CheckOrder(seat.Named("")));
  for (const size_t i : {0, 1}) seat.cluster.nats().server(i).Pause();

  CHECK(Must(client.CheckOrder(seat.Named(""))).accepted);
  CHECK(absl::IsDeadlineExceeded(client.PlaceOrder(seat.Named("first")).status()));
  std::this_thread::sleep_for(std::chrono::seconds(2));
  CHECK(absl::IsUnavailable(client.PlaceOrder(seat.Named("second")).status()));
  CHECK(absl::IsUnavailable(client.CheckOrder(seat.Named("")).status()));
  for (const ServerStatus& server : Must(client.ListServers()))
    CHECK(server.store.role != ServerRole::kPrimary);

  for (const size_t i : {0, 1}) seat.cluster.nats().server(i).Resume();
  CHECK(Must(seat.cluster.NewClient().PlaceOrder(seat.Named("first"))).accepted);
  CHECK(seat.OpenOrders() == "first");
}

}  // namespace
}  // namespace plimsoll
