#include <future>

#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/server/support/raw_gateway.h"
#include "plimsoll/tests/server/support/unreliable_disk.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

using Outcome = absl::StatusOr<GatewayAnswer>;

std::optional<GatewayCommand> ForGateway(const Command& command) {
  return std::visit(
      [](const auto& one) -> std::optional<GatewayCommand> {
        if constexpr (std::is_constructible_v<GatewayCommand, decltype(one)>) return one;
        return std::nullopt;
      },
      command);
}

Outcome OverGrpc(const Client& client, const GatewayCommand& command) {
  if (const auto* check = std::get_if<OrderCheck>(&command)) return client.CheckOrder(check->order);
  if (const auto* order = std::get_if<Order>(&command)) return client.PlaceOrder(*order);
  if (const auto* amendment = std::get_if<Amendment>(&command))
    return client.AmendOrder(*amendment);
  if (const auto* fill = std::get_if<Fill>(&command)) return client.FillOrder(*fill);
  return client.CancelOrder(std::get<Cancellation>(command));
}

std::string Spelt(const Outcome& outcome) {
  if (!outcome.ok()) return outcome.status().ToString();
  return std::visit(
      [](const auto& answer) {
        const auto text = [](const std::optional<Money>& amount) {
          return amount ? amount->amount().ToString() : "-";
        };
        std::string all =
            fmt::format("{} {} {}", answer.repeated, answer.market_version, GistOf(answer));
        if constexpr (requires { answer.accepted; })
          all += fmt::format(" {} {} {} {}", answer.accepted, text(answer.reserved),
                             text(answer.limit_if_filled), text(answer.standalone));
        if constexpr (requires { answer.value; })
          all += fmt::format(" {} {}", text(answer.value), answer.margin_call);
        if constexpr (requires { answer.cancelled_notional; })
          all += " " + answer.cancelled_notional.ToString();
        return all;
      },
      *outcome);
}

struct Gatewayed {
  void Serve(const std::string& address = "127.0.0.1:0") {
    server = Must(Server::Start(
        *kept.book, {.listen = "127.0.0.1:0",
                     .gateway = {.listen = address, .shared_memory = temp.path() / "gateway"},
                     .store = kept.store.get()}));
  }
  Gatewayed() {
    kept.Run(std::vector{CodeScript("Z", 1).Next()});
    Serve();
  }

  TempFolder temp;
  UnreliableDisk disk;
  KeptBook kept{{.folder = temp.path() / "data", .files = disk.files()}};
  std::unique_ptr<Server> server;
  const Order order{AccountId("Z"), OrderId("o"), Dollars("10", "63")};
};

TEST_CASE_METHOD(Gatewayed,
                 "one flow gives the same answers and state through gRPC, TCP and shared memory") {
  const Gatewayed other;
  const Client grpc = Must(Client::Connect(other.server->address()));
  const GatewayClient gateway = Must(GatewayClient::Connect(
      GENERATE(false, true) ? server->shared_memory_address() : server->gateway_address(),
      {.spins = GENERATE(false, true)}));
  std::vector<GatewayCommand> waiting;
  size_t compared = 0;
  const auto send_waiting = [&] {
    const uint64_t written = kept.store->written();
    const std::vector<Outcome> answers = gateway.Pipeline(waiting);
    if (kept.store->written() > written)
      REQUIRE(kept.store->Status().synced_sequence == kept.store->written());
    for (size_t i = 0; i < waiting.size(); ++i, ++compared)
      REQUIRE(Spelt(answers[i]) == Spelt(OverGrpc(grpc, waiting[i])));
    waiting.clear();
  };
  for (const Command& command : MixedCommands(51, 750)) {
    if (const auto* placed = std::get_if<Order>(&command))
      waiting.emplace_back(OrderCheck{*placed});
    if (const std::optional<GatewayCommand> one = ForGateway(command)) {
      waiting.insert(waiting.end(), compared % 7 == 0 ? 2 : 1, *one);
    } else {
      send_waiting();
      for (const KeptBook* side : {&std::as_const(kept), &other.kept}) side->Run({&command, 1});
    }
  }
  send_waiting();
  CHECK(compared > 500);
  CHECK(HashOf(*kept.book) == HashOf(*other.kept.book));
}

TEST_CASE_METHOD(Gatewayed, "a long pipeline shares its syncs, and goes on past a bad command") {
  std::vector<GatewayCommand> commands;
  commands.reserve(1'000);
  for (int i = 0; i < 1'000; ++i)
    commands.emplace_back(Order{order.account, OrderId(std::to_string(i)), order.deal});
  commands[300] = Order{order.account, OrderId(std::string(129, 'x')), order.deal};
  commands[301] = Cancellation{order.account, RequestId("c"), OrderId("none")};
  const size_t syncs = disk.syncs();
  const std::vector<Outcome> answers = Must(GatewayClient::Connect(server->gateway_address()))
                                           .Pipeline(commands, Figures::kDecision);
  CHECK(ErrorOf(answers[300]) == "id: is longer than 128 bytes");
  CHECK(absl::IsNotFound(answers[301].status()));
  CHECK_FALSE(std::get<Decision>(Must(answers.back())).standalone.has_value());
  CHECK(kept.book->GetStatus().open_orders == 998);
  CHECK(disk.syncs() - syncs < 200);
}

TEST_CASE_METHOD(Gatewayed, "the client carries on through restarts, and nothing is done twice") {
  const std::string address = server->gateway_address();
  const GatewayClient client = Must(GatewayClient::Connect(address));
  Must(client.PlaceOrder(order));
  std::atomic<bool> enough = false;
  std::future<int> filling = std::async(std::launch::async, [&] {
    int count = 0;
    for (; !enough; ++count)
      Must(client.FillOrder(
          {order.account, TradeId(std::to_string(count)), order.id, Number("0.0001")}));
    return count;
  });
  for (int restart = 0; restart < 10; ++restart) {
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    server.reset();
    Serve(address);
  }
  enough = true;
  const int fills = filling.get();
  CHECK(fills > 0);
  CHECK(Must(kept.book->ListPositions(order.account)).orders.at(0).open_notional ==
        Decimal(10) - Multiply(Decimal(fills), Number("0.0001")));

  const GatewayClient hasty =
      Must(GatewayClient::Connect(address, {.timeout = std::chrono::seconds(2)}));
  disk.FailSyncs();
  CHECK(absl::IsUnavailable(hasty.CancelOrder({order.account, RequestId("c"), order.id}).status()));
  CHECK(hasty.CheckOrder(order).ok());
  server.reset();
  CHECK(absl::IsUnavailable(hasty.CheckOrder(order).status()));
}

TEST_CASE_METHOD(Gatewayed, "a cut, oversized or malformed frame harms only its own connection") {
  RawGateway bystander(server->gateway_address());
  bystander.Greet();
  const std::string hash = HashOf(*kept.book);
  const std::string good = FrameOf(order);
  const auto with = [&](size_t place, std::string_view bytes) {
    return std::string(good).replace(place, bytes.size(), bytes);
  };
  for (const auto& [frame, cause] : {std::pair{with(0, "\xFF\xFF\xFF\x7F"), "size: is 2147483647"},
                                     {with(0, "\x01"), "size: "},
                                     {with(4, "\x03"), "version: is 3"},
                                     {with(5, "\x90"), "kind: 144"},
                                     {with(6, "\x02"), "flags: "},
                                     {FrameOf(order, 0), "tag: "},
                                     {"GET / HTTP/1.1\r\n\r\n", "version: "}}) {
    RawGateway bad(server->gateway_address());
    bad.Greet().Send(frame + good);
    CHECK_THAT(bad.ReceiveError(), Contains(cause));
    CHECK(bad.last_tag == 0);
    CHECK_FALSE(bad.Receive().has_value());
  }
  RawGateway rude(server->gateway_address());
  rude.Send(good);
  CHECK_THAT(rude.ReceiveError(), Contains("must be a hello"));
  for (size_t cut = 1; cut < good.size(); cut += 67)
    RawGateway(server->gateway_address()).Greet().Send(good.substr(0, cut));

  // A bad field is only that command's error.
  constexpr size_t kDeal = frames::kHeaderBytes + 256;
  for (const auto& [frame, cause] : {std::pair{with(kDeal, "\x90"), "product: "},
                                     {with(kDeal + 6, "\x01"), "unsettled_from: its form"},
                                     {with(30, "x"), "account: is not padded"},
                                     {with(kDeal + 43, "\x7F"), "notional: nanos"},
                                     {with(kDeal + 20, "\x09"), "end: its form"},
                                     {FrameOf(Decision()), "not a command"}}) {
    bystander.Send(frame);
    CHECK_THAT(bystander.ReceiveError(), Contains(cause));
  }
  CHECK(HashOf(*kept.book) == hash);
  for (const char byte : good) bystander.Send({&byte, 1});
  CHECK(std::get<Decision>(Must(bystander.Receive())).accepted);
}

TEST_CASE_METHOD(Gatewayed, "a caller that does not read is held back, and loses nothing") {
  RawGateway deaf(server->gateway_address());
  deaf.Greet({.silence_milliseconds = 60'000});
  const std::string frame = FrameOf(OrderCheck{{AccountId("none")}});
  size_t sent = 0;
  for (int stalls = 0; stalls < 30;) {
    const size_t more =
        deaf.Send(std::string_view(frame).substr(sent % frame.size()), MSG_DONTWAIT);
    sent += more;
    stalls = more == 0 ? stalls + 1 : 0;
    if (more == 0) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (sent > size_t{1} << 30U) FAIL("the server reads without end");
  }
  CHECK(Must(GatewayClient::Connect(server->gateway_address())).CheckOrder(order).ok());
  size_t answers = 0;
  while (answers < sent / frame.size())
    answers += std::holds_alternative<Decision>(Must(deaf.Receive())) ? 1 : 0;
}

TEST_CASE_METHOD(Gatewayed, "a session that waits for a slow code holds up no other") {
  kept.Run(std::vector{CodeScript("SLOW", 1).Next()});
  const AccountId slow("SLOW");
  RawGateway waiting(server->gateway_address());
  waiting.Greet();
  Must(Must(BookView(*kept.book).RequireCode(slow)).Read([&](const SettlementCode& /*held*/) {
    waiting.Send(FrameOf(OrderCheck{{slow, {}, order.deal}}));
    for (const std::string& address : {server->gateway_address(), server->shared_memory_address()})
      CHECK(Must(Must(GatewayClient::Connect(address)).PlaceOrder(order)).accepted);
    return absl::OkStatus();
  }));
  CHECK(std::get<Decision>(Must(waiting.Receive())).accepted);
}

TEST_CASE_METHOD(Gatewayed, "heartbeats keep a connection, and silence ends it") {
  RawGateway quiet(server->gateway_address());
  quiet.Greet({.silence_milliseconds = 1'800});
  for (int beat = 0; beat < 4; ++beat) {
    CHECK(std::holds_alternative<frames::Heartbeat>(Must(quiet.Receive())));
    quiet.Send(FrameOf(frames::Heartbeat(), 0));
  }
  int more = 0;
  while (quiet.Receive()) REQUIRE(++more < 10);
}

TEST_CASE("the gateway has the same tokens, roles and rates") {
  const GuardedBook guarded({.gateway = {"127.0.0.1:0"}});
  const auto connect = [&](const std::string& token) {
    return GatewayClient::Connect(guarded.server->gateway_address(), {.token = token});
  };
  CHECK(absl::IsUnauthenticated(connect("").status()));
  for (const auto& [role, name] : NamesOf(Role{})) {
    const absl::Status status = connect(guarded.Issue(std::string(name), role)).status();
    CHECK((role == Role::kOperator || role == Role::kGateway ? status.ok()
                                                             : absl::IsPermissionDenied(status)));
  }
  const Order order{guarded.a, OrderId("o"), Dollars("1", "63")};
  const GatewayClient client = Must(connect(guarded.Issue("exchange", Role::kGateway, 10)));
  Must(client.PlaceOrder(order));
  AuditEntry last;
  Must(guarded.As(guarded.operator_token).ReadAudit({}, [&](const AuditEntry& entry) {
    last = entry;
  }));
  CHECK(last.caller == "exchange");
  const std::vector<Outcome> flood =
      client.Pipeline(std::vector<GatewayCommand>(500, OrderCheck{order}));
  CHECK(std::ranges::count_if(flood, [](const Outcome& one) {
          return absl::IsResourceExhausted(one.status());
        }) > 400);
  Must(RevokeToken(guarded.tokens, "exchange"));
  CHECK(absl::IsUnauthenticated(client.CheckOrder(order).status()));
  CHECK_THAT(ErrorOf(Server::CheckOptions({.gateway = {"0.0.0.0:0"}})),
             Contains("--gateway: 0.0.0.0:0 is not a loopback"));
  CHECK_THAT(ErrorOf(Server::CheckOptions({.gateway = {.cpus = {999}}})),
             Contains("--gateway-cpu: 999"));
}

}  // namespace
}  // namespace plimsoll
