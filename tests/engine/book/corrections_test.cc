#include "plimsoll/tests/support/mirrored_book.h"
#include "plimsoll/tests/support/random_deals.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

// An exchange on which no delivery fails, since a correction does not give a penalty back.
struct StockedExchange : MirroredExchange {
  static constexpr int kDays = 4;

  StockedExchange() : MirroredExchange("[vol.USD]\nvalues = { 1Y = 0 }") {
    Fund("1000000");
    Fund("100", "WHEAT");
    Hold(account, Contracts("JUN", 1));
    Hold(account, Contracts("SEP", -4));  // The trade to be corrected closes this position.
  }

  void ClearDay(int day) {
    Clear(fmt::format("2024-03-{}", 18 + day), {{"fx.USD", 102 + day},
                                                {"listed.JUN", 990 - (7 * day)},
                                                {"listed.SEP", 1'020 + day},
                                                {"listed.MAR", 204},
                                                {"commodity.WHEAT", 370 + day}});
  }
};

// Each is for 4 at a price of its own, and most have ended by the third clearing.
std::vector<Deal> DealsToCorrect() {
  Deal forward = Dollars("4", "101");
  forward.end = Day("2024-03-20");
  Deal in_dollars = forward;
  in_dollars.csa = "USD";
  Deal swap = forward;
  swap.product = Product::kFxSwap;
  swap.start = Day("2024-03-19");
  swap.far_price = Decimal(103);
  Deal option = forward;
  option.product = Product::kFxOption;
  option.type = OptionType::kCall;
  option.strike = Decimal(98);
  option.price = Decimal(3);
  option.end = Day("2024-03-19");
  return {forward,
          in_dollars,
          swap,
          option,
          Contracts("JUN", -4, "1005"),
          Contracts("SEP", 4, "1005"),
          Contracts("MAR", 4, "199"),
          Contracts("C950", 4, "52"),
          Contracts("P950", -4, "6"),
          Wheat(-4, 4, "366"),
          WheatSwap(4, 3, 5, "365", "368")};
}

TEST_CASE("a corrected book equals one that had the right trades from the start") {
  const int clearings = GENERATE(range(0, StockedExchange::kDays));
  const bool cancels = GENERATE(false, true);
  const bool prices_have_moved = GENERATE(false, true);
  CAPTURE(clearings, cancels, prices_have_moved);
  StockedExchange corrected;
  StockedExchange twin;
  std::vector<Correction> corrections;
  for (Deal deal : DealsToCorrect()) {
    const std::string id = std::to_string(corrections.size());
    Must(corrected.Trade(id, deal));
    Correction& correction =
        corrections.emplace_back(Correction{twin.account, RequestId(id), TradeId(id)});
    if (cancels) continue;
    (deal.quantity ? deal.quantity : deal.notional) = correction.notional = Decimal(7);
    const Decimal price = *GivenPrice(deal) + Decimal(2);
    deal.price = price;
    correction.price = price;
    Must(twin.Trade(id, deal));
  }
  for (int day = 0; day < StockedExchange::kDays; ++day) {
    if (day == clearings) {
      if (prices_have_moved)
        corrected.Tick({{"fx.USD", 99}, {"listed.JUN", 960}, {"listed.SEP", 1'000}});
      for (const Correction& correction : corrections) {
        Must(corrected.book.CorrectTrade(correction));
        CHECK(Must(corrected.book.CorrectTrade(correction)).repeated);
      }
      // A correction may pay at once a move that the twin is paid at the next clearing.
      if (!prices_have_moved) CHECK(DescribeBook(corrected.book) == DescribeBook(twin.book));
      corrected.copies.Check();
    }
    corrected.ClearDay(day);
    twin.ClearDay(day);
  }
  CHECK(DescribeBook(corrected.book) == DescribeBook(twin.book));
}

TEST_CASE_METHOD(SampleBook, "a swap that has matured is corrected on the fixing that it paid") {
  Must(book().BookTrade({buyer, TradeId("t"), TwoDaySwap()}));
  Clear("2025-07-04", {{"index.RUB3M@2025-07-01", "9"}});
  Update({{"index.RUB3M@2025-07-01", "11"}});
  Restart();
  // Each 1% by which the fixing of 9% passes the swap's rate earns 2,000.
  Must(book().CorrectTrade({buyer, RequestId("1"), TradeId("t"), {}, Number("8.5")}));
  CHECK(Gain(buyer) == Decimal(1'000));
  Must(book().CorrectTrade({buyer, RequestId("2"), TradeId("t"), Decimal(73'000'000)}));
  CHECK(Gain(buyer) == Decimal(2'000));
  Must(book().CorrectTrade({buyer, RequestId("3"), TradeId("t")}));
  CHECK(Gain(buyer) == Decimal());
}

TEST_CASE("halving a trade of any product after a clearing leaves what half of it would have") {
  Book corrected(SampleMarket());
  Book twin(SampleMarket());
  const AccountId account("A");
  for (Book* book : {&corrected, &twin}) Deposit(*book, account, "1000000000");
  BookCopies copies(corrected);
  Dice dice(19);
  std::vector<Correction> corrections;
  for (int i = 0; i < 60; ++i) {
    Deal deal = i % 4 == 0 ? RandomListedDeal(dice) : RandomDeal(dice, true);
    const TradeId id(std::to_string(i));
    Must(twin.BookTrade({account, id, deal}));
    corrections.push_back(
        {account, RequestId(id.text()), id, deal.quantity ? deal.quantity : deal.notional});
    for (std::optional<Decimal>* size : {&deal.notional, &deal.other_notional, &deal.quantity}) {
      if (*size) *size = **size + **size;
    }
    Must(corrected.BookTrade({account, id, deal}));
  }
  for (Book* book : {&corrected, &twin})
    Must(book->RunClearing({.as_of = Day("2025-07-01"), .values = {{"fx.USD", Decimal(64)}}}));
  for (const Correction& correction : corrections) Must(corrected.CorrectTrade(correction));
  for (const char* asset : {"RUB", "USD"})
    CHECK(BalanceOf(corrected, account, asset) == BalanceOf(twin, account, asset));
  CHECK(corrected.ListLimits() == twin.ListLimits());
  copies.Check();
}

TEST_CASE_METHOD(MirroredExchange, "a netted trade gives back what the clearings have paid on it") {
  Match(first, "kept", Contracts("JUN", 1, "1000"));
  Match(first, "wrong", Contracts("JUN", 3, "1004"));
  Clear("2024-03-18", {{"listed.JUN", 990}});
  Tick({{"listed.JUN", 970}});
  // The three have paid 3 x 14. The fall since the clearing has not been paid.
  const TradeCancellation cancellation{first, NewId(), TradeId("wrong")};
  CHECK(Must(book.CancelTrade(cancellation)).amount == Decimal(42));
  CHECK(Must(book.CancelTrade(cancellation)).repeated);
  CHECK(book.Reconcile().unmatched.size() == 1);
  CHECK(Must(book.CancelTrade({other_side, NewId(), TradeId("wrong")})).amount == Decimal(-42));
  CHECK(book.Reconcile().unmatched.empty());
  Clear("2024-03-19", {{"listed.JUN", 980}});
  CHECK(BalanceOf(book, account) == Decimal(-20));
  copies.Check();

  const auto error_of = [&](const char* trade, std::optional<Decimal> size) {
    return ErrorOf(book.CorrectTrade({first, NewId(), TradeId(trade), size}));
  };
  CHECK_THAT(error_of("wrong", Decimal(1)), Contains("ended already"));
  CHECK_THAT(error_of("unknown", Decimal(1)), Contains("has no trade 'unknown'"));
  CHECK_THAT(error_of("kept", Decimal()), Contains("notional: must be positive"));

  // The second sweep forgets the trade, and not yet its cancellation.
  Must(ForgetOldIds(book));
  const TradeCancellation late{first, NewId(), TradeId("kept")};
  Must(book.CancelTrade(late));
  Must(ForgetOldIds(book));
  CHECK(Must(book.CancelTrade(late)).repeated);
}

TEST_CASE_METHOD(MirroredExchange, "a part of a trade ends with its share of the margin") {
  Hold(account, Dollars("10"));
  Clear("2024-03-18", {{"fx.USD", 103}});
  Hold(account, Contracts("JUN", 5, "990"));
  Tick({{"fx.USD", 104}});
  // Four dollars are worth 4 x 4, and have received 4 x 3. Two futures are worth 2 x 10.
  const Termination dollars{account, NewId(), TradeId("t1"), {}, Decimal(4)};
  CHECK(Must(book.TerminateTrade(dollars)).amount == Decimal(4));
  CHECK(Must(book.TerminateTrade(dollars)).repeated);
  CHECK(Must(book.TerminateTrade({account, NewId(), TradeId("t2"), {}, Decimal(2)})).amount ==
        Decimal(20));
  CHECK_THAT(ErrorOf(book.TerminateTrade({account, NewId(), TradeId("t1"), {}, Decimal(7)})),
             Contains("more than the trade's, 6"));
  CHECK_THAT(ErrorOf(book.CorrectTrade({account, NewId(), TradeId("t1")})),
             Contains("a part of 't1' has been ended"));
  copies.Check();
  Clear("2024-03-19", {{"fx.USD", 105}});
  CHECK(BalanceOf(book, account) == Decimal((4 * 4) + (6 * 5) + (5 * 10)));
}

}  // namespace
}  // namespace plimsoll
