#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/server/rpc/server.h"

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
  results.AtMost("grpc_vs_echo", ratio, 1.5);
  return absl::OkStatus();
}

absl::Status BenchServer(const std::string& address, const std::filesystem::path& orders,
                         size_t samples, Results& results) {
  PLIMSOLL_ASSIGN(const BookRows rows, ReadBook({.orders = orders}));
  if (rows.orders.empty()) return BadInput("--orders: the file has no order");
  std::vector<Order> checks;
  checks.reserve(rows.orders.size());
  for (const Row<Order>& row : rows.orders) checks.push_back(row.command);
  PLIMSOLL_ASSIGN(const Client client, Client::Connect(address, ClientOptions::FromEnvironment()));
  PLIMSOLL_ASSIGN(const BookStatus status, client.GetStatus());
  results.Note("instruction_set", status.instruction_set);
  results.Note("scenarios", std::to_string(status.scenarios));
  const auto was_weighed = [](const Order& order, const Decision& decision) {
    if (decision.limit_after) return absl::OkStatus();
    return BadInput("the order {} is refused unweighed ({}), so its time would mean nothing",
                    Quote(order.id.text()), NameOf(decision.reason));
  };
  return TimeCalls(client, checks, samples, was_weighed, results).status();
}

}  // namespace plimsoll
