#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/offered_load.h"
#include "plimsoll/bench/on_core.h"
#include "plimsoll/bench/order_turns.h"
#include "plimsoll/bench/support/temp_folder.h"
#include "plimsoll/bench/tcp_echo.h"
#include "plimsoll/server/app/server.h"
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

}  // namespace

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
