#include <atomic>
#include <barrier>
#include <future>

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_book.h"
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

}  // namespace
}  // namespace plimsoll
