#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_book.h"
#include "plimsoll/tests/support/random_book.h"

namespace plimsoll {
namespace {

struct CountingJournal final : Journal {
  absl::Status Keep(const BookChange& /*change*/) override {
    ++changes;
    return absl::OkStatus();
  }
  int changes = 0;
};

Basket DrawBasket(const RandomBook& random, Dice& dice) {
  Basket basket{random.accounts[static_cast<size_t>(dice.From(0, 5))]};
  for (const AccountId& account : random.accounts) {
    const Positions held = Must(random.book.ListPositions(account));
    for (const Positions::OpenOrder& order : held.orders) {
      if (dice.OneIn(3))
        basket.order_cancellations.push_back({account, RequestId("c" + order.id.text()), order.id});
    }
    for (const Positions::HeldTrade& trade : held.trades) {
      if (dice.OneIn(3))
        basket.trade_cancellations.push_back({account, RequestId("c" + trade.id.text()), trade.id});
    }
  }
  for (int i = dice.From(0, 6); i > 0; --i) {
    const Order drawn = random.Draw(dice, "", true);
    basket.trades.push_back({"", {drawn.account, TradeId(fmt::format("new{}", i)), drawn.deal}});
    basket.collateral.push_back(
        {"",
         {random.account, RequestId(fmt::format("new{}", i)), dice.Pick({"RUB", "USD", "WHEAT"}),
          dice.Hundredths(-2'000'000'000, 9'000'000)}});
  }
  return basket;
}

TEST_CASE("a what-if changes nothing, and equals really doing it") {
  size_t refused = 0;
  size_t cancelled = 0;
  for (uint64_t seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    const auto random = SeededBook(seed);
    Book& book = random->book;
    Dice dice(seed);
    const Basket basket = DrawBasket(*random, dice);
    CountingJournal journal;
    KeepChangesIn(&journal, book);
    const Portfolio sums = random->Sums();
    const WhatIfResult tried = Must(WhatIf(book, basket));
    CHECK(journal.changes == 0);
    CHECK(sums == random->Sums());
    CHECK(tried.before == Must(book.GetLimit(basket.account)));

    for (const Cancellation& one : basket.order_cancellations) Must(book.CancelOrder(one));
    for (const TradeCancellation& one : basket.trade_cancellations) Must(book.CancelTrade(one));
    for (size_t i = 0; i < basket.trades.size(); ++i)
      CHECK(tried.trade_values.at(i) == Must(book.BookTrade(basket.trades[i].command)).value);
    for (size_t i = 0; i < basket.collateral.size(); ++i) {
      const CollateralResult real = Must(book.MoveCollateral(basket.collateral[i].command));
      CHECK(std::tie(real.reason, real.balance) ==
            std::tie(tried.collateral.at(i).reason, tried.collateral[i].balance));
      refused += real.accepted ? 0 : 1;
    }
    CHECK(tried.after == Must(book.GetLimit(basket.account)));
    cancelled += basket.trade_cancellations.size() + basket.order_cancellations.size();
  }
  CHECK(refused > 10);
  CHECK(cancelled > 100);
}

TEST_CASE_METHOD(PaperBook, "a what-if on an empty code gives what its trades need") {
  const WhatIfResult result =
      Must(WhatIf(book, {.trades = {{"", {.deal = Dollars("100")}}, {"", {.deal = Dollars("-30")}}},
                         .collateral = {{"", {.asset = "rub", .amount = Decimal(20)}}}}));
  CHECK(result.before.parts.limit == Money());
  CHECK(result.after.parts.limit == Amount("-400"));
  CHECK(result.after.margin_call);
  CHECK(book.GetStatus().accounts == 1);
}

TEST_CASE_METHOD(PaperBook, "a bad basket names each command at fault") {
  Must(book.OpenAccount(AccountId("B")));
  Must(Trade("1", Dollars("1")));
  Deal euros = Dollars("1");
  euros.currency = "EUR";
  const auto error_of = [&](Basket basket) {
    basket.account = account;
    return ErrorOf(WhatIf(book, basket));
  };
  CHECK_THAT(error_of({.trades = {{"", {.deal = Dollars("1")}}, {"t.csv, row 3", {.deal = euros}}},
                       .collateral = {{"", {.asset = "GBP"}}}}),
             Contains("t.csv, row 3: currency: the market has no currency 'EUR'") &&
                 Contains("collateral[0]: asset:"));
  CHECK(error_of({.order_cancellations = {{.order = OrderId("x")}}}) ==
        "order_cancellations[0]: order_id: the account has no order 'x'");
  CHECK_THAT(error_of({.trade_cancellations = {2, {.trade = TradeId("1")}}}),
             Contains("[1]: trade_id: '1' has ended already"));
  CHECK_THAT(error_of({.trades = {{"", {AccountId("B"), {}, Dollars("1")}}}}),
             Contains("'B' is not in the code"));
  CHECK_THAT(error_of({.trades = {1'001, {"", {.deal = Dollars("1")}}}}),
             Contains("may have at most 1000"));
  CHECK(absl::IsNotFound(WhatIf(book, {AccountId("C")}).status()));
}

}  // namespace
}  // namespace plimsoll
