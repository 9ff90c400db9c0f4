#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/offered_load.h"
#include "plimsoll/bench/on_core.h"
#include "plimsoll/bench/order_turns.h"
#include "plimsoll/bench/support/temp_folder.h"
#include "plimsoll/bench/tcp_echo.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/server/frames/byte_stream.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

constexpr size_t kFramesInTurn = 500;

size_t BytesOf(const frames::Body& body) {
  std::string bytes;
  frames::Append(body, 1, bytes).IgnoreError();
  return bytes.size();
}

struct ServedGateway {
  static absl::StatusOr<ServedGateway> Start(Book& book, Store* store, bool spins) {
    PLIMSOLL_ASSIGN(auto server, Server::Start(book, {.listen = "127.0.0.1:0",
                                                      .gateway = {"127.0.0.1:0", spins},
                                                      .store = store}));
    PLIMSOLL_ASSIGN(GatewayClient client,
                    GatewayClient::Connect(server->gateway_address(), {.spins = spins}));
    return ServedGateway{std::move(server), std::move(client)};
  }

  std::unique_ptr<Server> server;
  GatewayClient client;
};

// Each side lasts for one turn, since one that spins would take a core from the other. Both have
// the caller on one core and the server on another, which the scheduler would leave to chance.
absl::StatusOr<double> CompareWithEcho(Book& book, Store& store, std::span<const Order> orders,
                                       const std::string& name, bool spins, Results& results) {
  std::vector<double> ours;
  std::vector<double> echoes;
  for (size_t first = 0; first + kFramesInTurn <= orders.size(); first += kFramesInTurn) {
    const std::span<const Order> turn = orders.subspan(first, kFramesInTurn);
    std::vector<Decision> served;
    {
      const OnCore of_server(1);
      PLIMSOLL_ASSIGN(const ServedGateway gateway, ServedGateway::Start(book, &store, spins));
      const OnCore of_client(0);
      PLIMSOLL_ASSIGN(served, PlaceAndCancel(gateway.client, book, turn, name, ours));
    }
    std::vector<double> unused;
    PLIMSOLL_ASSIGN(const std::vector<Decision> direct,
                    PlaceAndCancel(book, book, turn, name + " direct", unused));
    if (served != direct)
      return absl::InternalError("the gateway and the engine decide differently");
    const OnCore of_server(1);
    TcpEcho echo(BytesOf(Order()), BytesOf(Decision()), spins);
    const OnCore of_client(0);
    for (size_t i = 0; i < kFramesInTurn; ++i)
      PLIMSOLL_TRY(Timed(echoes, [&] { return echo.Call(); }));
  }
  const double placing = results.Time(name + "_place", ours);
  return placing / results.Time(name + "_echo", echoes);
}

// A small book of its own behind a gateway, with the journal in one mode.
struct PipelinedBook {
  absl::Status Start(const HistorySource& source, JournalMode mode) {
    PLIMSOLL_ASSIGN(load, ReferenceLoad::Build(source, {.codes = 100, .trades = 2'000}));
    PLIMSOLL_ASSIGN(store, Store::Open({.folder = scratch / "data", .mode = mode}));
    PLIMSOLL_TRY(store->Attach(*load.book));
    PLIMSOLL_ASSIGN(gateway, ServedGateway::Start(*load.book, store.get(), false));
    return absl::OkStatus();
  }

  // Places the orders and cancels each a little later, all in one pipeline.
  absl::StatusOr<std::vector<Decision>> Run(std::span<const Order> orders) {
    constexpr size_t kLifeOfOrder = 50;
    std::vector<GatewayCommand> commands;
    for (size_t i = 0; i < orders.size() + kLifeOfOrder; ++i) {
      if (i < orders.size()) commands.emplace_back(orders[i]);
      if (i < kLifeOfOrder) continue;
      const Order& old = orders[i - kLifeOfOrder];
      commands.emplace_back(Cancellation{old.account, RequestId(old.id.text()), old.id});
    }
    if (!gateway) return absl::InternalError("the gateway has not started");
    const Stopwatch clock;
    const auto answers = gateway->client.Pipeline(commands, Figures::kDecision);
    seconds += clock.Seconds();
    std::vector<Decision> decisions;
    for (const absl::StatusOr<GatewayAnswer>& answer : answers) {
      PLIMSOLL_TRY(answer.status());
      if (const auto* decision = std::get_if<Decision>(&*answer)) decisions.push_back(*decision);
    }
    return decisions;
  }

  TempFolder scratch;
  ReferenceLoad load;
  std::unique_ptr<Store> store;
  std::optional<ServedGateway> gateway;
  double seconds = 0;
};

}  // namespace

absl::Status BenchPipeline(const HistorySource& source, Results& results) {
  constexpr size_t kOrdersInTurn = 5'000;
  PipelinedBook synced;
  PipelinedBook handed;
  PLIMSOLL_TRY(synced.Start(source, JournalMode::kSynced));
  PLIMSOLL_TRY(handed.Start(source, JournalMode::kHandedToOs));
  Dice random(7);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders,
                  synced.load.DrawOrders(4 * kOrdersInTurn, random));
  for (size_t first = 0; first < orders.size(); first += kOrdersInTurn) {
    const std::span turn = std::span(orders).subspan(first, kOrdersInTurn);
    PLIMSOLL_ASSIGN(const std::vector<Decision> of_synced, synced.Run(turn));
    PLIMSOLL_ASSIGN(const std::vector<Decision> of_handed, handed.Run(turn));
    if (of_synced != of_handed) return absl::InternalError("the journal's mode changes a decision");
  }
  const auto count = static_cast<double>(orders.size());
  results.Figure("pipelined_synced_orders_per_second", count / synced.seconds);
  results.Figure("pipelined_os_orders_per_second", count / handed.seconds);
  results.AtLeast("pipelined_synced_vs_os", handed.seconds / synced.seconds, 0.5);
  return absl::OkStatus();
}

absl::Status BenchSharedMemory(DeskLoad& load, const ClientProcess& client, Results& results) {
  constexpr size_t kTurns = 5;
  const TempFolder scratch;
  const OnCore of_server(1);
  PLIMSOLL_ASSIGN(const std::unique_ptr<Server> server,
                  Server::Start(*load.book, {.listen = "127.0.0.1:0",
                                             .gateway = {.spins = true,
                                                         .shared_memory = scratch / "gateway"}}));
  Dice random(9);
  std::vector<double> ours;
  std::vector<double> echoes;
  for (size_t turn = 0; turn < kTurns; ++turn) {
    std::vector<Order> orders(kChecksInTurn);
    for (Order& order : orders) {
      PLIMSOLL_ASSIGN(order, load.DrawOrder(DeskKind::kStandard,
                                            load.codes[random.Below(load.codes.size())], random));
    }
    PLIMSOLL_ASSIGN(const auto checks, client.CheckOrders(server->shared_memory_address(), orders));
    for (size_t i = 0; i < orders.size(); ++i) {
      ours.push_back(checks.at(i).microseconds);
      PLIMSOLL_ASSIGN(const Decision direct, load.book->CheckOrder(orders[i], Figures::kDecision));
      if (direct.limit_after != checks[i].limit_after)
        return absl::InternalError("shared memory and the engine decide differently");
    }
    // The session spins on until it next looks whether its client has gone.
    std::this_thread::sleep_for(2 * ByteStream::kLongestWait);
    TcpEcho echo(BytesOf(OrderCheck()), BytesOf(Decision()), /*spins=*/true);
    const OnCore of_client(0);
    for (size_t i = 0; i < kChecksInTurn; ++i)
      PLIMSOLL_TRY(Timed(echoes, [&] { return echo.Call(); }));
  }
  const double checking = results.Time("shared_memory_check", ours);
  results.AtMost("shared_memory_vs_tcp_echo", checking / results.Time("spinning_echo", echoes),
                 0.75);
  return absl::OkStatus();
}

absl::Status BenchGateway(const ReferenceLoad& load, std::span<const Order> orders, bool quick,
                          Results& results) {
  Book& book = *load.book;
  const TempFolder scratch;
  PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store,
                  Store::Open({.folder = scratch / "data", .mode = JournalMode::kHandedToOs}));
  PLIMSOLL_TRY(store->Attach(book));
  PLIMSOLL_ASSIGN(const double sleeping,
                  CompareWithEcho(book, *store, orders.first(10'000), "gateway", false, results));
  results.AtMost("gateway_vs_echo", sleeping, 2);
  PLIMSOLL_ASSIGN(const double spinning,
                  CompareWithEcho(book, *store, orders.first(quick ? 2'000 : 10'000),
                                  "spinning_gateway", true, results));
  results.Figure("spinning_gateway_vs_echo", spinning);

  const double seconds = quick ? 0.2 : 2;
  {
    const OnCore of_server(1);
    PLIMSOLL_ASSIGN(const ServedGateway gateway, ServedGateway::Start(book, store.get(), false));
    const OnCore of_client(0);
    PLIMSOLL_TRY(OfferLoads(gateway.client, orders, seconds, results));
  }
  PLIMSOLL_ASSIGN(const ServedGateway anywhere, ServedGateway::Start(book, store.get(), false));
  PLIMSOLL_ASSIGN(const Client client, Client::Connect(anywhere.server->address()));
  return OfferLoads(client, orders, seconds, results);
}

}  // namespace plimsoll
