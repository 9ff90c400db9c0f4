#include <future>

#include "plimsoll/bench/local/local_nats.h"
#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

// The promises are two seconds and ten. The rest is slack for a loaded machine.
constexpr std::chrono::seconds kToRecover{4};
constexpr std::chrono::seconds kToNotice{12};
constexpr std::chrono::seconds kFarLonger{30};

// A lone server in a process of its own, which keeps its ports through a restart. It has code A.
struct FallibleServer {
  FallibleServer() { Must(process.Await("listening on")); }

  std::vector<std::string> Command() const {
    const std::filesystem::path data = temp.path() / "data";
    KeptBook({data}).Run(std::vector{CodeScript("A", 1).Next()});
    return ChildProcess::Serve(
        {"--data", data, "--listen", port.address(), "--gateway", gateway_port.address()});
  }

  Client Connect(std::chrono::milliseconds bulk_timeout = kFarLonger) const {
    return Must(
        Client::Connect(port.address(), {.timeout = kFarLonger, .bulk_timeout = bulk_timeout}));
  }

  GatewayClient ConnectToGateway() const {
    return Must(GatewayClient::Connect(gateway_port.address(), {.timeout = kFarLonger}));
  }

  void Start() {
    process.Start();
    Must(process.Await("listening on"));
  }

  BookRows Deposits(size_t count) const {
    return {.collateral = {count, {"", {.account = a, .asset = "RUB", .amount = Decimal(1)}}}};
  }

  const AccountId a{"A"};
  const Order order{a, OrderId("o"), Dollars("1000", "63")};
  TempFolder temp;
  HeldPort port;
  HeldPort gateway_port;
  ChildProcess process{Command(), temp.path() / "log"};
};

TEST_CASE_METHOD(FallibleServer, "a client's first call after a restart succeeds", "[outage]") {
  const Client client = Connect();
  const GatewayClient gateway = ConnectToGateway();
  const Money before = Must(client.GetLimit(a)).parts.limit;
  const auto restart = [&] {
    process.Stop();
    Start();
  };
  restart();
  CHECK(client.GetLimit(a).status() == absl::OkStatus());
  CHECK(gateway.CheckOrder(order).status() == absl::OkStatus());
  restart();
  CHECK(client.ListLimits().status() == absl::OkStatus());
  restart();
  CHECK(client.Load(Deposits(1)).status() == absl::OkStatus());

  process.Stop();
  CHECK(absl::IsUnavailable(client.Ping()));
  CHECK(absl::IsUnavailable(client.Ping()));
  Start();
  std::this_thread::sleep_for(std::chrono::milliseconds(20));

  CHECK(Must(client.GetLimit(a)).parts.limit == before + Amount("1"));
}

TEST_CASE_METHOD(FallibleServer, "each shape of call notices a frozen server", "[outage]") {
  const Client client = Connect();
  const Client wordy = Connect();
  const Client hasty = Connect(std::chrono::milliseconds(500));
  const GatewayClient gateway = ConnectToGateway();
  std::promise<void> watching;
  std::vector<std::future<absl::Status>> calls;
  const auto start = [&](const std::function<absl::Status()>& call) {
    calls.push_back(std::async(std::launch::async, call));
  };
  start([&] {
    return client.WatchLimits({}, [&, first = true](const auto& /*updates*/) mutable {
      if (std::exchange(first, false)) watching.set_value();
      return true;
    });
  });
  start([&] { return client.WatchShifts(0, [](const ShiftEvent& /*event*/) { return true; }); });
  REQUIRE(watching.get_future().wait_for(kFarLonger) == std::future_status::ready);

  process.Pause();
  const auto end = std::chrono::steady_clock::now() + kToNotice;
  start([&] { return client.GetLimit(a).status(); });
  start([&] { return client.TakeBackup(temp.path() / "backup").status(); });
  start([&] { return client.Load(Deposits(1)).status(); });
  start([&] { return client.UpdateMarket({.id = RequestId("u")}).status(); });
  start([&] { return Client::Connect(port.address(), {.timeout = kFarLonger}).status(); });
  start([&] {
    return GatewayClient::Connect(gateway_port.address(), {.timeout = kFarLonger}).status();
  });
  // These fill the socket, and gRPC does not end a call while a write is stuck.
  for (int i = 0; i < 4; ++i)
    start([&] { return wordy.GetLimit(AccountId(std::string(3'000'000, 'A'))).status(); });
  auto check = std::async(std::launch::async, [&] { return gateway.CheckOrder(order).status(); });
  CHECK(absl::IsDeadlineExceeded(hasty.ListLimits().status()));
  for (std::future<absl::Status>& call : calls) {
    CHECK(call.wait_until(end) == std::future_status::ready);
  }

  process.Resume();
  for (std::future<absl::Status>& call : calls) CHECK(absl::IsUnavailable(call.get()));
  CHECK(client.GetLimit(a).status() == absl::OkStatus());
  CHECK(check.wait_for(kToRecover) == std::future_status::ready);
  CHECK(check.get() == absl::OkStatus());
}

TEST_CASE_METHOD(FallibleServer, "a reader's pause is not held against the time-out", "[outage]") {
  constexpr size_t kDeposits = 20'000;  // whose audit is more than the buffers on its way can hold
  constexpr std::chrono::seconds kTimeout{3};
  BookRows rows = Deposits(kDeposits);
  for (size_t i = 0; i < kDeposits; ++i)
    rows.collateral[i].command.id = RequestId(fmt::format("long-{:055}", i));
  Must(Connect().Load(rows));
  size_t seen = 0;
  CHECK(Connect(kTimeout).ReadAudit({}, [&](const AuditEntry& entry) {
    if (entry.id.starts_with("long-") && ++seen == 1)
      std::this_thread::sleep_for(kTimeout + std::chrono::milliseconds(500));
  }) == absl::OkStatus());
  CHECK(seen == kDeposits);
}

}  // namespace
}  // namespace plimsoll
