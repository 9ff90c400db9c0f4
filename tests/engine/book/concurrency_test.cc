#include <atomic>
#include <barrier>
#include <future>
#include <thread>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

// Starts `threads` at once, and throws what any of them threw.
template <typename Work>
void Race(int threads, const Work& work) {
  std::barrier start(threads);
  std::vector<std::future<void>> running;
  running.reserve(static_cast<size_t>(threads));
  for (int t = 0; t < threads; ++t) {
    running.push_back(std::async(std::launch::async, [&, t] {
      start.arrive_and_wait();
      work(t);
    }));
  }
  for (std::future<void>& one : running) one.get();
}

// Whatever moment an answer is of, it must be of one.
void Inquire(const Book& book, const AccountId& account) {
  const Explanation explanation = Must(ExplainLimit(book, {account, 1, 1}));
  HoldingShare all;
  for (const HoldingShare& share : explanation.contributions) all.Add(share);
  const WhatIfResult nothing = Must(WhatIf(book, {account}));
  if (all.Total() != explanation.limit.parts.limit || nothing.before != nothing.after)
    throw std::runtime_error("an answer mixes two moments");
  const absl::Status stressed = RunStress(book, {.shifts = {{"fx", "+5%"}}}).status();
  if (!absl::IsAborted(stressed)) Must(stressed);
}

TEST_CASE("with room for 100, exactly one of two racing orders for 60 is accepted") {
  Book book(PaperMarket());
  for (int round = 0; round < 200; ++round) {
    const AccountId account(std::to_string(round));
    Deposit(book, account, "100");
    std::atomic<int> accepted = 0;
    Race(2, [&](int t) {
      if (Must(book.PlaceOrder({account, OrderId(std::to_string(t)), Dollars("10")})).accepted)
        ++accepted;
    });
    REQUIRE(accepted == 1);
  }
}

TEST_CASE("threads that share codes and the cache leave the state of a rebuild") {
  Book book(SampleMarket());
  Race(4, [&](int t) {
    Dice dice(static_cast<uint64_t>(t));
    for (int step = 0; step < 80; ++step) {
      const AccountId account(std::to_string(dice.From(0, 2)));
      const std::string id = fmt::format("{}-{}", t, step);
      Must(book.OpenAccount(account));
      Must(book.MoveCollateral({account, RequestId(id), "RUB", Decimal(20'000'000)}));
      Must(book.PlaceOrder({account, OrderId(id), RandomDeal(dice, false)}));
      if (dice.OneIn(2)) Must(book.FillOrder({account, TradeId(id), OrderId(id), Decimal(1'000)}));
      if (dice.OneIn(2)) Must(book.CancelOrder({account, RequestId(id), OrderId(id)}));
      if (dice.OneIn(9)) book.ListLimits();
    }
  });
  REQUIRE(book.ListLimits().size() == 3);
  for (const AccountLimit& limit : book.ListLimits()) CHECK(EqualsRebuild(book, limit.account));
}

TEST_CASE("what arrives during updates and clearings is in the new market, which comes whole") {
  Book book(SampleMarket());
  for (const char* name : {"0", "1", "2"}) Deposit(book, AccountId(name), "900000000");
  std::atomic<bool> done = false;
  std::atomic<size_t> trades = 0;
  Race(3, [&](int t) {
    for (int day = 0; t == 0 && day < 3; ++day) {
      const auto update = book.UpdateMarket(
          {.id = RequestId(std::to_string(day)), .values = {{"fx.USD", Decimal(60 + day)}}});
      const auto clearing = book.RunClearing(
          {.id = RequestId(fmt::format("c{}", day)), .values = {{"fx.USD", Decimal(64 - day)}}});
      done = day == 2 || !update.ok() || !clearing.ok();
      Must(update), Must(clearing);
    }
    Dice dice(static_cast<uint64_t>(t));
    uint64_t version = 1;
    for (int step = 0; t > 0 && !done && step < 400; ++step) {
      const AccountId account(std::to_string(dice.From(0, 2)));
      const std::string id = fmt::format("{}-{}", t, step);
      const Decision decision =
          Must(book.PlaceOrder({account, OrderId(id), RandomDeal(dice, false)}));
      if (decision.market_version < version) throw std::runtime_error("an older market answered");
      version = decision.market_version;
      if (dice.OneIn(2)) Must(book.CancelOrder({account, RequestId(id), OrderId(id)}));
      Must(book.BookTrade({account, TradeId(id), Dollars("1000", "63")}));
      ++trades;
      if (step % 20 == 0) Inquire(book, account);
    }
  });
  CHECK(book.GetStatus().trades == trades);
  for (const AccountLimit& limit : book.ListLimits()) {
    CHECK(limit.market_version == 7);
    CHECK(EqualsRebuild(book, limit.account));
  }
}

TEST_CASE_METHOD(PaperBook, "a load loses nothing that arrives while it runs") {
  Race(3, [&](int t) {
    for (int step = 0; step < (t == 0 ? 20 : 1'000); ++step) {
      const std::string id = fmt::format("{}-{}", t, step);
      BookRows rows;
      for (int row = 0; t == 0 && row < 50; ++row) {
        rows.trades.push_back(
            {"", {account, TradeId(fmt::format("{}-{}", id, row)), Dollars("1")}});
      }
      Must(t == 0 ? book.Load(rows).status() : Trade(id, Dollars("1")).status());
    }
  });
  CHECK(Limit() == Amount("-18000"));
}

// Replays the changes in the order in which they were journalled.
struct Follower final : Journal {
  explicit Follower(Book& primary) : book(Must(RebuildBook(CopyState(primary), {}))) {
    KeepChangesIn(this, primary);
  }
  absl::Status Keep(const BookChange& change) override {
    const std::scoped_lock lock(mutex);
    changes.push_back(change);
    return absl::OkStatus();
  }
  std::vector<AccountLimit> Limits() const {
    for (const BookChange& change : changes) Must(Follow(*book, change));
    return book->ListLimits();
  }

  std::mutex mutex;
  std::vector<BookChange> changes;
  std::unique_ptr<Book> book;
};

TEST_CASE("ticks, widenings and loads lose nothing of light or heavy codes that trade meanwhile") {
  Book book(SampleMarket());
  const std::array codes = {AccountId("light"), AccountId("other"), AccountId("heavy")};
  Dice first(9);
  for (const AccountId& code : codes) Deposit(book, code, "90000000000");
  for (int i = 0; i < 400; ++i)
    Must(book.PlaceOrder({codes[2], OrderId(std::to_string(i)), RandomListedDeal(first)}));
  Follower follower(book);

  std::atomic<int> trading = 2;
  Race(3, [&](int t) {
    Dice dice(static_cast<uint64_t>(t));
    for (int step = 0; t == 0 ? trading > 0 && step < 300 : step < 150; ++step) {
      const std::string id = fmt::format("{}-{}", t, step);
      const AccountId& code = codes.at(dice.Below(codes.size()));
      const Deal deal = dice.OneIn(3) ? RandomCommodityDeal(dice) : RandomListedDeal(dice);
      if (t > 0) {
        Must(book.PlaceOrder({code, OrderId(id), deal}));
        if (dice.OneIn(4)) Must(book.FillOrder({code, TradeId(id), OrderId(id), Decimal(1)}));
        Must(book.CancelOrder({code, RequestId(id), OrderId(id)}));
        std::this_thread::yield();
      } else if (step % 3 == 0) {
        Must(book.SetPrices({{"listed.USD-SEP", Decimal(dice.From(64'800, 65'200))},
                             {"commodity.WHEAT", Decimal(dice.From(14'900, 15'100))}}));
      } else if (step % 3 == 1) {
        Must(book.WidenLimit({RequestId(id), "USD-SEP"}));
      } else {
        Must(book.Load({.trades = {{"", {codes[0], TradeId(id), deal}},
                                   {"", {codes[2], TradeId(id), deal}}}}));
      }
    }
    if (t > 0) --trading;
  });
  for (const AccountId& code : codes) CHECK(EqualsRebuild(book, code));
  CHECK(follower.Limits() == book.ListLimits());
}

TEST_CASE_METHOD(PaperExchange,
                 "a code that is stuck holds up a change of market, but no other code") {
  const AccountId stuck("STUCK");
  Deposit(book, stuck, "1000");
  Fund("1000");
  const int kind = GENERATE(0, 1, 2, 3);
  const auto change = [&] {
    if (kind == 0) return book.WidenLimit({RequestId("w"), "JUN"}).status();
    if (kind == 1) return book.SetPrices({{"listed.JUN", Decimal(990)}}).status();
    if (kind == 2) return book.RunClearing({.as_of = Day("2024-03-18")}).status();
    return book
        .Load({.collateral = {{"", {account, {}, "RUB", Decimal(1)}},
                              {"", {stuck, {}, "RUB", Decimal(1)}}}})
        .status();
  };
  std::future<absl::Status> changing;
  Must(Must(BookView(book).RequireCode(stuck)).Read([&](const SettlementCode& /*held*/) {
    changing = std::async(std::launch::async, change);
    for (int i = 0;
         changing.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready && i < 8;
         ++i)
      CHECK(std::async(std::launch::async,
                       [&] { return PlaceIn(first, std::to_string(i), Contracts("JUN", 1)); })
                .get()
                .market_version == 1);
    return absl::OkStatus();
  }));
  Must(changing.get());
  CHECK(book.GetStatus().open_orders == 8);
  CHECK(EqualsRebuild(book, account));
}

TEST_CASE_METHOD(PaperBook,
                 "checks go on while a change of market is journalled, and changes wait") {
  struct SlowJournal final : Journal {
    absl::Status Keep(const BookChange& change) override {
      return change.market ? during() : absl::OkStatus();
    }
    std::function<absl::Status()> during;
  } journal;
  Fund("100");
  const bool fails = GENERATE(false, true);
  std::future<Decision> placing;
  journal.during = [&] {
    placing = std::async(std::launch::async, [&] { return Must(Place("o", Dollars("1"))); });
    CHECK(placing.wait_for(std::chrono::milliseconds(30)) == std::future_status::timeout);
    CHECK(Must(book.CheckOrder({account, {}, Dollars("1")})).market_version == 1);
    return fails ? absl::UnavailableError("the disk is full") : absl::OkStatus();
  };
  KeepChangesIn(&journal, book);
  CHECK(book.UpdateMarket({.id = RequestId("u"), .values = {{"fx.USD", Decimal(101)}}}).ok() !=
        fails);
  CHECK(placing.get().market_version == (fails ? 1 : 2));
}

TEST_CASE("a loop in idle time runs each step once, even while every core is busy") {
  const size_t cores = UsableCores();
  const bool is_busy = GENERATE(false, true);
  std::vector<std::jthread> busy(is_busy ? cores : 0);
  for (std::jthread& thread : busy) {
    thread = std::jthread([](const std::stop_token& stop) {
      while (!stop.stop_requested()) continue;
    });
  }
  std::vector<int> runs(1'500);
  RunInBackground([&] {
    ParallelForInIdleTime(runs.size(), [&](size_t i) {
      ++runs[i];
      const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
      while (std::chrono::steady_clock::now() < end) continue;
    });
  });
  CHECK(runs == std::vector(runs.size(), 1));
  CHECK(UsableCores() == cores);  // The caller was pinned only while it started the thread.
}

}  // namespace
}  // namespace plimsoll
