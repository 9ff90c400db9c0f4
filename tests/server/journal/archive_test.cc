// Closed orders leave the memory, and nothing that a user can see changes.

#include <future>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/journal/scratch_archive.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

size_t OrdersInMemory(const BookState& state) {
  size_t count = 0;
  for (const auto& [code, tree] : state.codes) {
    for (Node node = 0; node < tree.size(); ++node)
      count += tree.ledger(node).state().orders.in_memory().size();
  }
  return count;
}

TEST_CASE("a book with an archive answers every command and every retry as one without") {
  const uint64_t seed = GENERATE(1U, 2U, 3U);
  const std::vector<Command> commands = MixedCommands(seed, 600);
  const std::unique_ptr<Book> plain = WorkloadBook();
  const TempFolder temp;
  const StoreOptions options{.folder = temp.path(),
                             .mode = JournalMode::kHandedToOs,
                             .snapshot_after_bytes = 1,
                             .tidies_in_background = false};
  std::optional<KeptBook> kept(options);
  Dice dice(seed);
  for (size_t i = 0; i < commands.size(); ++i) {
    CAPTURE(i);
    REQUIRE(Must(Send(*kept->book, commands[i])) == Must(Send(*plain, commands[i])));
    const Command& old = commands[dice.Below(i + 1)];
    if (std::holds_alternative<Order>(old) || std::holds_alternative<Cancellation>(old) ||
        std::holds_alternative<Amendment>(old) || std::holds_alternative<Fill>(old))
      REQUIRE(Must(Send(*kept->book, old)) == Must(Send(*plain, old)));
    if (i % 170 == 169) {
      for (Book* book : {kept->book.get(), plain.get()}) Must(ForgetOldIds(*book));
    }
    if (i % 90 == 89) Must(kept->store->RunUpkeep());
    if (i % 200 == 199) {
      kept.reset();
      kept.emplace(options);
    }
    if (i % 50 == 49) REQUIRE(HashOf(*kept->book) == HashOf(*plain));
  }
  const BookState state = CopyState(*kept->book);
  CHECK(EncodeState(state) == EncodeState(CopyState(*plain)));
  CHECK(OrdersInMemory(state) == plain->GetStatus().open_orders);
  CHECK(OrdersInMemory(state) < OrdersInMemory(CopyState(*plain)));
}

TEST_CASE_METHOD(PaperBook, "an order on the disk takes a late fill, even after a clearing") {
  const TempFolder temp;
  const bool can_write = GENERATE(true, false);
  KeepClosedOrdersIn(std::make_shared<ScratchArchive>(temp.path() / (can_write ? "" : "none")),
                     book);
  Fund("100");
  constexpr int kOrders = 2'000;
  for (int i = 0; i < kOrders; ++i) {
    const std::string id = std::to_string(i);
    REQUIRE(Must(Place(id, Dollars("10"))).accepted);
    Must(Cancel(id, id));
  }
  // Without a disk only the first buffer's worth leaves the memory.
  CHECK((OrdersInMemory(CopyState(book)) == 0) == can_write);
  CHECK(std::filesystem::is_empty(temp.path()));

  Must(book.RunClearing({.as_of = Day("2024-03-18")}));
  for (const std::string id : {"0", "1999"}) {
    const Decision retry = Must(Place(id, Dollars("10")));
    CHECK((retry.repeated && retry.limit_after == Amount("40")));
    CHECK(Must(Cancel(id, id)).cancelled_notional == Decimal(10));
    CHECK(absl::IsAlreadyExists(Place(id, Dollars("11")).status()));
    CHECK(Must(Amend("more" + id, id, Decimal(20))).reason == Reason::kOrderClosed);
    Must(Fill("late" + id, id, "5"));
  }
  CHECK(Limit() == Amount("40"));

  Must(ForgetOldIds(book));
  CHECK(Must(Place("7", Dollars("10"))).repeated);
  Must(ForgetOldIds(book));
  CHECK(absl::IsNotFound(Fill("too late", "7", "1").status()));
}

TEST_CASE_METHOD(PaperBook, "orders that close during an update leave the memory when it ends") {
  KeepClosedOrdersIn(std::make_shared<ScratchArchive>(), book);
  Fund("100");
  const AccountId stuck("STUCK");
  Must(book.OpenAccount(stuck));
  const auto in_memory = [&] {
    return Must(Must(BookView(book).RequireCode(account))
                    .Read([](const SettlementCode& held) -> absl::StatusOr<size_t> {
                      return held.tree().ledger(kCodeNode).state().orders.in_memory().size();
                    }));
  };
  // The update reads A's orders first, and then waits for the other code.
  std::future<absl::StatusOr<MarketResult>> update;
  Must(Must(BookView(book).RequireCode(stuck)).Read([&](const SettlementCode& /*held*/) {
    update = std::async(std::launch::async, [&] {
      return book.UpdateMarket({.id = RequestId("u"), .values = {{"fx.USD", Decimal(101)}}});
    });
    std::async(std::launch::async, [&] {
      for (int i = 0; i < 100'000 && in_memory() < 200; ++i) {
        const std::string id = std::to_string(i);
        Must(Place(id, Dollars("10")));
        Must(Cancel(id, id));
        std::this_thread::sleep_for(std::chrono::microseconds(100));
      }
    }).get();
    CHECK(in_memory() == 200);
    return absl::OkStatus();
  }));
  Must(update.get());
  CHECK(in_memory() == 0);
}

}  // namespace
}  // namespace plimsoll
