#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/offered_load.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/server/app/server.h"

namespace plimsoll {
namespace {

// Checks and empty calls in turns of a hundred, one call at a time. Returns their ratio.
// `expect` sees each decision.
template <typename Expect>
absl::StatusOr<double> TimeCalls(const Client& client, std::span<const Order> orders,
                                 size_t samples, const Expect& expect, Results& results) {
  constexpr size_t kTurn = 100;
  std::vector<double> checks;
  std::vector<double> echoes;
  std::vector<Decision> decisions;
  decisions.reserve(samples + kTurn);
  for (size_t warm = 0; warm < kTurn; ++warm) PLIMSOLL_TRY(client.Ping());
  while (checks.size() < samples) {
    for (size_t i = 0; i < kTurn; ++i) {
      const Order& order = orders[checks.size() % orders.size()];
      PLIMSOLL_ASSIGN(decisions.emplace_back(),
                      Timed(checks, [&] { return client.CheckOrder(order, Figures::kDecision); }));
    }
    for (size_t i = 0; i < kTurn; ++i) PLIMSOLL_TRY(Timed(echoes, [&] { return client.Ping(); }));
  }
  for (size_t i = 0; i < decisions.size(); ++i) {
    PLIMSOLL_TRY(expect(orders[i % orders.size()], decisions[i]));
  }
  const double check = results.Time("grpc_check", checks);
  return check / results.Time("grpc_echo", echoes);
}

}  // namespace

absl::Status BenchRpc(const ReferenceLoad& load, std::span<const Order> orders, Results& results) {
  PLIMSOLL_ASSIGN(const auto server, Server::Start(*load.book, {.listen = "127.0.0.1:0"}));
  PLIMSOLL_ASSIGN(const Client client, Client::Connect(server->address()));
  const auto same_as_engine = [&](const Order& order, const Decision& served) {
    return load.book->CheckOrder(order, Figures::kDecision).value_or(Decision()) == served
               ? absl::OkStatus()
               : absl::InternalError("the server and the engine decide differently");
  };
  PLIMSOLL_ASSIGN(const double ratio,
                  TimeCalls(client, orders, orders.size(), same_as_engine, results));
  results.AtMost("grpc_vs_echo", ratio, 1.25);
  return absl::OkStatus();
}

absl::Status BenchServer(const RunningServer& server, bool quick, Results& results) {
  PLIMSOLL_ASSIGN(const BookRows rows, ReadBook({.orders = server.orders}));
  if (rows.orders.empty()) return BadInput("--orders: the file has no order");
  std::vector<Order> checks;
  checks.reserve(rows.orders.size());
  for (const Row<Order>& row : rows.orders) checks.push_back(row.command);
  const ClientOptions options = ClientOptions::FromEnvironment();
  PLIMSOLL_ASSIGN(const Client client, Client::Connect(server.address, options));
  PLIMSOLL_ASSIGN(const BookStatus status, client.GetStatus());
  results.Note("instruction_set", status.instruction_set);
  results.Note("scenarios", std::to_string(status.scenarios));
  PLIMSOLL_TRY(TimeCalls(client, checks, quick ? 5'000 : 50'000, CheckWeighed, results).status());
  const double seconds = quick ? 0.2 : 2;
  PLIMSOLL_TRY(OfferLoads(client, checks, seconds, results));
  if (server.gateway.empty()) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const GatewayClient gateway, GatewayClient::Connect(server.gateway, options));
  return OfferLoads(gateway, checks, seconds, results);
}

}  // namespace plimsoll
