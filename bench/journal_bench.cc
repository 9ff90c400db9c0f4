#include <thread>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/order_turns.h"
#include "plimsoll/bench/support/temp_folder.h"
#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/access/tokens.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

constexpr size_t kCallsInTurn = 100;
constexpr size_t kSyncedCallers = 16;
constexpr size_t kFloodingCallers = 4;

struct Journalled {
  static absl::StatusOr<Journalled> Start(Book& book, const std::filesystem::path& folder,
                                          JournalMode mode) {
    PLIMSOLL_ASSIGN(std::unique_ptr<Store> store, Store::Open({.folder = folder, .mode = mode}));
    PLIMSOLL_TRY(store->Attach(book));
    PLIMSOLL_ASSIGN(std::unique_ptr<Server> server,
                    Server::Start(book, {.listen = "127.0.0.1:0", .store = store.get()}));
    PLIMSOLL_ASSIGN(Client client, Client::Connect(server->address()));
    return Journalled{std::move(store), std::move(server), std::move(client)};
  }

  std::unique_ptr<Store> store;
  std::unique_ptr<Server> server;
  Client client;
};

absl::Status PlaceSynced(Book& book, std::span<const Order> orders, size_t callers,
                         Results& results) {
  const TempFolder scratch;
  PLIMSOLL_ASSIGN(const Journalled served,
                  Journalled::Start(book, scratch / "data", JournalMode::kSynced));
  const auto id_of = [&](size_t i) { return fmt::format("synced{}-{}", callers, i); };
  std::vector<absl::Status> outcomes(callers);
  std::vector<std::jthread> threads;
  threads.reserve(callers);
  const Stopwatch clock;
  for (size_t caller = 0; caller < callers; ++caller) {
    threads.emplace_back([&, caller] {
      for (size_t i = caller; i < orders.size(); i += callers) {
        outcomes[caller].Update(
            served.client
                .PlaceOrder({orders[i].account, OrderId(id_of(i)), orders[i].deal},
                            Figures::kDecision)
                .status());
      }
    });
  }
  threads.clear();
  results.Figure(fmt::format("synced_orders_a_second_from_{}", callers),
                 static_cast<double>(orders.size()) / clock.Seconds());
  for (const absl::Status& outcome : outcomes) PLIMSOLL_TRY(outcome);
  if (served.store->Status().synced_sequence != orders.size())
    return absl::InternalError("an order was not synced");
  for (size_t i = 0; i < orders.size(); ++i) {
    PLIMSOLL_TRY(
        book.CancelOrder({orders[i].account, RequestId(id_of(i)), OrderId(id_of(i))}).status());
  }
  return absl::OkStatus();
}

absl::Status TimeRestart(const Book& book, const std::filesystem::path& folder,
                         const std::string& name, Results& results) {
  std::unique_ptr<Book> again;
  const Stopwatch clock;
  PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store, Store::Open({folder}));
  PLIMSOLL_ASSIGN(again, RebuildBook(store->TakeState().value_or(BookState()), {}));
  PLIMSOLL_TRY(store->Attach(*again));
  results.Figure(name, clock.Seconds());
  if (again->ListLimits() == book.ListLimits() &&
      StateHash(CopyState(*again)) == StateHash(CopyState(book)))
    return absl::OkStatus();
  return absl::InternalError("a restart gave another book");
}

}  // namespace

absl::Status BenchJournal(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results) {
  Book& book = *load.book;
  const TempFolder scratch;
  PLIMSOLL_ASSIGN(const Journalled served,
                  Journalled::Start(book, scratch / "data", JournalMode::kHandedToOs));

  std::vector<double> with;
  std::vector<double> without;
  for (size_t first = 0; first + kCallsInTurn <= orders.size(); first += kCallsInTurn) {
    const std::span<const Order> turn = orders.subspan(first, kCallsInTurn);
    Journal* const journal = KeepChangesIn(nullptr, book);
    PLIMSOLL_ASSIGN(const auto plain, PlaceAndCancel(served.client, book, turn, "none", without));
    KeepChangesIn(journal, book);
    PLIMSOLL_ASSIGN(const auto kept, PlaceAndCancel(served.client, book, turn, "os", with));
    if (plain != kept) return absl::InternalError("the journal changed a decision");
  }
  if (served.store->Status().sequence != 2 * with.size())
    return absl::InternalError("the journal lacks orders");
  const double journalled = results.Time("grpc_place_journalled", with);
  results.AtMost("journal_vs_none", journalled / results.Time("grpc_place", without), 1.25);
  return absl::OkStatus();
}

absl::Status BenchStorage(const ReferenceLoad& load, std::span<const Order> orders,
                          Results& results) {
  Book& book = *load.book;
  for (const size_t callers : {size_t{1}, kSyncedCallers})
    PLIMSOLL_TRY(PlaceSynced(book, orders.first(10'000), callers, results));

  const TempFolder scratch;
  const auto journal = [&](size_t records) -> absl::Status {
    PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store,
                    Store::Open({.folder = scratch / "data", .mode = JournalMode::kHandedToOs}));
    store->TakeState();
    PLIMSOLL_TRY(store->Attach(book));
    std::vector<double> unused;
    for (size_t turn = 0; store->Status().sequence < records; ++turn) {
      PLIMSOLL_TRY(
          PlaceAndCancel(book, book, orders.first(1'000), fmt::format("j{}-", turn), unused)
              .status());
    }
    return store->RunUpkeep();
  };
  for (int sweep = 0; sweep < 2; ++sweep) PLIMSOLL_TRY(ForgetOldIds(book));
  PLIMSOLL_TRY(journal(0));
  PLIMSOLL_TRY(TimeRestart(book, scratch / "data", "restart_seconds", results));
  PLIMSOLL_TRY(journal(10 * book.GetStatus().trades));
  PLIMSOLL_TRY(TimeRestart(book, scratch / "data", "restart_seconds_at_10x_journal", results));
  for (int sweep = 0; sweep < 2; ++sweep) PLIMSOLL_TRY(ForgetOldIds(book));
  return absl::OkStatus();
}

absl::Status BenchFlood(const ReferenceLoad& load, std::span<const Order> orders,
                        Results& results) {
  const TempFolder scratch;
  const AccountId& own = orders.front().account;
  PLIMSOLL_ASSIGN(const std::string of_gateway,
                  CreateToken(scratch / "tokens", {"gateway", Role::kGateway}));
  PLIMSOLL_ASSIGN(const std::string of_member,
                  CreateToken(scratch / "tokens", {"member", Role::kMember, {own}}));
  PLIMSOLL_ASSIGN(const auto server, Server::Start(*load.book, {.listen = "127.0.0.1:0",
                                                                .tokens = scratch / "tokens"}));
  PLIMSOLL_ASSIGN(const Client gateway, Client::Connect(server->address(), {.token = of_gateway}));
  PLIMSOLL_ASSIGN(const Client member, Client::Connect(server->address(), {.token = of_member}));
  for (const size_t flooders : {size_t{0}, kFloodingCallers}) {
    std::vector<std::jthread> threads;
    threads.reserve(flooders);
    for (size_t i = 0; i < flooders; ++i) {
      threads.emplace_back([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) member.ListPositions(own).IgnoreError();
      });
    }
    std::vector<double> checks;
    for (const Order& order : orders) {
      PLIMSOLL_TRY(
          Timed(checks, [&] { return gateway.CheckOrder(order, Figures::kDecision); }).status());
    }
    results.Time(flooders == 0 ? "grpc_check_with_token" : "grpc_check_in_flood", checks);
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
