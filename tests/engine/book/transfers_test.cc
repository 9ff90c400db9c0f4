#include <future>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

// A has paid 10 x 2 on its dollars and 3 x 10 on its futures, which leaves it 950 of its 1,000. Its
// trades take 463.8 of a limit: 10 x 5.88 for the dollars, 4 x 100 for the futures, and the 5 that
// the newest has lost. R has 1,000 and no trades.
struct FailingMember : MirroredExchange {
  FailingMember() {
    Fund("1000");
    Deposit(book, receiver, "1000");
    Match(account, "fx", Dollars("10"));
    Match(first, "old", Contracts("JUN", 3, "1000"));
    Clear("2024-03-18", {{"fx.USD", 98}, {"listed.JUN", 990}});
    Match(first, "new", Contracts("JUN", 1, "995"));
  }

  // The dollars lose 10, the old futures 30 and the new one 15.
  void ClearTuesday() { Clear("2024-03-19", {{"fx.USD", 97}, {"listed.JUN", 980}}); }
  void CheckIsMatched() {
    copies.Check();
    CHECK(book.Reconcile().unmatched.empty());
  }

  AccountId receiver{"R"};
};

TEST_CASE_METHOD(FailingMember, "the clearing after a transfer charges each holding once") {
  Transfer transfer{first, NewId(), receiver};
  Decimal loss;  // This is the receiver's share of the 55.
  SECTION("everything") {
    transfer = {account, NewId(), receiver, true};
    loss = Decimal(55);
  }
  SECTION("a section") {
    transfer.all_trades = true;
    loss = Decimal(45);
  }
  SECTION("a forward") {
    transfer = {account, NewId(), receiver, false, {TradeId("fx")}};
    loss = Decimal(10);
  }
  SECTION("a trade of today") {
    transfer.trades = {TradeId("new")};
    loss = Decimal(15);
  }
  SECTION("half of a position") {
    transfer.positions = {{"JUN", Decimal(2)}};
    loss = Number("22.5");
  }
  SECTION("a whole position") {
    transfer.positions = {{"JUN", Decimal(4)}};
    loss = Decimal(45);
  }
  SECTION("within the code") { transfer = {first, NewId(), second, true}; }
  REQUIRE(Must(book.TransferHoldings(transfer)).accepted);
  CHECK(Must(book.TransferHoldings(transfer)).repeated);
  CheckIsMatched();
  ClearTuesday();
  CHECK(BalanceOf(book, receiver) == Decimal(1'000) - loss);
  CHECK(BalanceOf(book, account) == Decimal(950 - 55) + loss);
  CHECK(BalanceOf(book, other_side) == Decimal(1'000'105));
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "transfers lose no trade that is booked while they run") {
  book.SetTime(UtcTime(std::chrono::hours(1)));
  std::future<void> trading = std::async(std::launch::async, [&] {
    for (int i = 0; i < 200; ++i) {
      Match(i % 3 == 0 ? receiver : account, std::to_string(i),
            i % 2 == 0 ? Dollars("1", "98") : Contracts("JUN", 1));
    }
  });
  for (int i = 0; i < 20; ++i) {
    const auto [from, to] =
        i % 2 == 0 ? std::pair{account, receiver} : std::pair{receiver, account};
    Must(book.TransferHoldings(
        {.account = from, .id = NewId(), .to = to, .all_trades = true, .force = true}));
    book.ReviewCalls();
  }
  trading.get();
  CheckIsMatched();
  ClearTuesday();
  // The 100 new dollars lose 1 each, and the 100 new futures 10.
  CHECK(BalanceOf(book, account) + BalanceOf(book, receiver) == Decimal(1'950 - 55 - 1'100));
}

TEST_CASE_METHOD(FailingMember, "a dry run gives both limits, in one book or across two") {
  const Transfer transfer{.account = account,
                          .to = receiver,
                          .all_trades = true,
                          .collateral = {{"RUB", Decimal(100)}},
                          .dry_run = true};
  const std::string before = DescribeBook(book);
  const size_t changes = copies.changes();
  const TransferResult whole = Must(book.TransferHoldings(transfer));
  CHECK(whole.sender.before.parts.limit == Amount("486.2"));
  CHECK(whole.sender.after.parts.limit == Amount("850"));
  CHECK(Must(whole.receiver).before.parts.limit == Amount("1000"));
  CHECK(Must(whole.receiver).after.parts.limit == Amount("636.2"));

  copies.Check();
  TrialOfSending sent = Must(TrySending(book, transfer));
  const TransferResult taken = Must(TryReceiving(copies.follower(), receiver, sent.moved, false));
  CHECK(sent.result.sender.after == whole.sender.after);
  CHECK(Must(taken.receiver).after == Must(whole.receiver).after);
  CHECK(taken.reason == Reason::kWithinLimit);
  ++sent.moved.market_version;
  CHECK(absl::IsUnavailable(TryReceiving(book, receiver, sent.moved, false).status()));
  CHECK(DescribeBook(book) == before);
  CHECK(copies.changes() == changes);
}

TEST_CASE_METHOD(FailingMember, "a receiver that cannot bear a transfer takes it only by force") {
  Transfer transfer{first, NewId(), receiver, true};
  Reason reason = Reason::kInsufficientLimit;
  SECTION("its limit is too small") { Deposit(book, receiver, "-596"); }  // It needs 405.
  SECTION("its allotment is too small") {
    transfer.to = second;
    Allot(second, Decimal(404));
    reason = Reason::kInsufficientAllotment;
  }
  SECTION("it is suspended") {
    Must(book.RestrictCode({receiver, NewId(), Trading::kSuspended}));
    reason = Reason::kSuspended;
  }
  const std::string before = DescribeBook(book);
  const TransferResult refused = Must(book.TransferHoldings(transfer));
  CHECK_FALSE(refused.accepted);
  CHECK(refused.reason == reason);
  CHECK(DescribeBook(book) == before);
  transfer.force = true;
  CHECK(Must(book.TransferHoldings(transfer)).forced);
  CHECK(Must(book.ListPositions(transfer.to)).listed.at(0).quantity == Decimal(4));
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "a transferred trade's id is clear of the receiver's own") {
  const Transfer transfer{account, NewId(), other_side, true};
  Must(book.BookTrade({other_side, TradeId("S1/new"), Dollars("1", "98")}));
  Must(book.CancelTrade({other_side, NewId(), TradeId("S1/new")}));
  const std::map<std::string, std::string> renamed = {{"S1/new", "S1/new/2"}};
  CHECK(Must(book.TransferHoldings(transfer)).renamed == renamed);
  CHECK(Must(book.TransferHoldings(transfer)).renamed == renamed);
  CHECK(Must(book.GetLimit(other_side)).parts.limit == Amount("1000050"));  // It is now flat.
  CHECK(Must(Trade("fx", Dollars("10"))).note.ended);
  CHECK_THAT(ErrorOf(book.CorrectTrade({account, NewId(), TradeId("fx")})), Contains("ended"));
  CHECK(Must(book.CorrectTrade({other_side, NewId(), TradeId("A/fx")})).posted.at(0).amount ==
        Decimal(20));
  copies.Check();
}

TEST_CASE_METHOD(FailingMember, "a transfer takes no id that its receiver may yet be sent") {
  const std::string longest(kLongestId, 'x');
  Match(account, longest, Dollars("1", "98"));
  const TransferResult result = Must(book.TransferHoldings({account, NewId(), receiver, true}));
  CHECK(result.renamed.at("A/" + longest).size() <= kLongestId);
  CHECK(result.positions == 1);
  CHECK_FALSE(Must(book.BookTrade({receiver, TradeId("fx"), Dollars("1", "98")})).repeated);
  copies.Check();
}

TEST_CASE_METHOD(FailingMember, "a netted trade cannot be corrected once its position has left") {
  SECTION("with everything") { Must(book.TransferHoldings({account, NewId(), receiver, true})); }
  SECTION("by its quantity") {
    Must(book.TransferHoldings({first, NewId(), receiver, false, {}, {{"JUN", Decimal(4)}}}));
  }
  SECTION("in a close-out") {
    Must(book.RestrictCode({account, NewId(), Trading::kSuspended}));
    Must(book.CloseOutPositions({account, NewId(), receiver}));
  }
  CHECK_THAT(ErrorOf(book.CorrectTrade({first, NewId(), TradeId("old")})),
             Contains("ended already"));
  CHECK_THAT(ErrorOf(book.CancelTrade({first, NewId(), TradeId("old")})),
             Contains("ended already"));
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "a failed delivery cannot be moved away from its penalty") {
  Match(account, "wheat", Wheat(-2, 4, "366"));
  ClearTuesday();
  const Transfer transfer{
      .account = account, .id = NewId(), .to = receiver, .all_collateral = true, .force = true};
  CHECK_THAT(ErrorOf(book.TransferHoldings(transfer)), Contains("has failed to deliver WHEAT"));
  Must(book.AdjustBalances({account, NewId(), {{"WHEAT", Decimal(2)}}, "bought in"}));
  CHECK(Must(book.TransferHoldings(transfer)).accepted);
}

TEST_CASE_METHOD(FailingMember, "a closed account answers retries, and opens for a late fill") {
  REQUIRE(PlaceIn(first, "o", Contracts("JUN", -1, "990")).accepted);
  const Restriction suspension{account, NewId(), Trading::kSuspended, true};
  const Adjustment fee{account, NewId(), {{"RUB", Decimal(-1)}}, "fee"};
  const Transfer transfer{account, NewId(), receiver, true, {}, {}, true};
  Must(book.RestrictCode(suspension));
  Must(book.AdjustBalances(fee));
  Must(book.TransferHoldings(transfer));
  Must(book.CloseAccount({account, NewId()}));
  CHECK(Must(book.RestrictCode(suspension)).repeated);
  CHECK(Must(book.AdjustBalances(fee)).repeated);
  CHECK(Must(book.TransferHoldings(transfer)).repeated);
  CHECK(Must(book.GetOrder({first, OrderId("o")})).stage == OrderStage::kCancelled);
  CHECK_FALSE(book.FillOrder({first, TradeId("late"), OrderId("unknown"), Decimal(1)}).ok());
  CHECK(book.ListLimits().size() == 2);

  CHECK(Must(book.FillOrder({first, TradeId("late"), OrderId("o"), Decimal(1)})).flag ==
        FillFlag::kOrderCancelled);
  CHECK(Limit() == Amount("-100"));
  CHECK(State().trading == Trading::kSuspended);
  copies.Check();
}

TEST_CASE_METHOD(FailingMember, "a bad transfer or close-out is an error, and changes nothing") {
  const size_t changes = copies.changes();
  const RequestId id = NewId();
  const TradeId fx("fx");
  for (const auto& [transfer, error] : std::vector<std::pair<Transfer, std::string>>{
           {{account, id, account, true}, "to: is the account itself"},
           {{account, id, AccountId("Q"), true}, "to: 'Q' is not open"},
           {{account, id, {}, true}, "to: "},
           {{AccountId("Q"), id, receiver, true}, "account: "},
           {{account, id, receiver}, "a transfer needs"},
           {{second, id, receiver, true}, "holds nothing"},
           {{account, id, second, true}, "holds only listed deals"},
           {{account, id, receiver, false, {fx, fx}}, "given twice"},
           {{account, id, receiver, false, {fx, TradeId("x")}}, "no trade 'x'"},
           {{first, id, receiver, false, {TradeId("old")}}, "a clearing has netted it"},
           {{first, id, receiver, false, {}, {{"JUN", Decimal(5)}}}, "not a part of the position"},
           {{first, id, receiver, false, {}, {{"JUN", Decimal(-1)}}}, "not a part of the position"},
           {{account, id, receiver, true, {}, {}, false, {{"RUB", Decimal(951)}}}, "only 950 RUB"},
           {{account, id, second, false, {}, {}, true}, "sender's own code"}})
    CHECK_THAT(ErrorOf(book.TransferHoldings(transfer)), Contains(error));
  CHECK_THAT(ErrorOf(book.CloseOutPositions({account, id})), Contains("must be suspended"));
  CHECK_THAT(ErrorOf(book.CloseOutPositions({account, id, {}, {{"JUL", Decimal(1)}}, {}, true})),
             Contains("no position in 'JUL'"));
  CHECK(copies.changes() == changes);
  Must(book.TransferHoldings({account, id, receiver, true}));
  CHECK_THAT(ErrorOf(book.TransferHoldings({account, id, other_side, true})),
             Catch::StartsWith("to: differs"));
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "a close-out pays for the holdings at the prices given") {
  REQUIRE(PlaceIn(first, "o", Contracts("JUN", -1)).accepted);
  Must(book.RestrictCode({account, NewId(), Trading::kSuspended}));
  // The futures cost 3 x 990 + 995 and fetch 4 x 985. The forward has paid 20 of its 25.
  CloseOut close_out{account, NewId(), {}, {{"JUN", Decimal(985)}}, {{"fx", Decimal(-25)}}};
  Decimal left(950 - 25 - 5);
  Decimal receivers(1'000);
  SECTION("the house takes them off the book") {}
  SECTION("at today's values") {
    close_out = {account, NewId()};
    left = Decimal(950 - 5);
  }
  SECTION("a receiver takes them over") {
    close_out.to = receiver;
    receivers = Decimal(1'000 + 30 - 55);
  }
  CHECK(Must(book.CloseOutPositions(close_out)).cancelled_orders == 1);
  CHECK(Must(book.CloseOutPositions(close_out)).repeated);
  CHECK(Limit() == Money(left));
  CHECK(book.Reconcile().unmatched.size() == (close_out.to.empty() ? 2 : 0));
  copies.Check();
  ClearTuesday();
  CHECK(BalanceOf(book, account) == left);
  CHECK(BalanceOf(book, receiver) == receivers);
  copies.Check();
}

TEST_CASE_METHOD(FailingMember, "goods, debts and options go with a code that is handed over") {
  Match(account, "wheat", Wheat(2, 4, "366"));
  Match(second, "put", Contracts("P950", -2, "5"));
  Fund("1", "WHEAT");
  Deposit(book, other_side, "2", "WHEAT");
  Must(book.AdjustBalances({account, NewId(), {{"USD", Decimal(-1)}}, "fee"}));
  Must(book.TransferHoldings({account, NewId(), receiver, true, {}, {}, true}));
  CHECK(Limit() == Money());
  ClearTuesday();
  // R pays the 55 and 2 x 366 for the wheat, and gets the premium of 2 x 5.
  CHECK(BalanceOf(book, receiver) == Decimal(1'950 - 55 - 732 + 10));
  CHECK(BalanceOf(book, receiver, "WHEAT") == Decimal(3));
  CHECK(BalanceOf(book, receiver, "USD") == Decimal(-1));
  CHECK(Must(book.ListPositions(account)).collateral.empty());
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "an adjustment takes collateral from a suspended code in a call") {
  Fund("2", "USD");
  Must(book.RestrictCode({account, NewId(), Trading::kSuspended}));
  Tick({{"listed.JUN", 800}});
  REQUIRE(State().margin_call);
  Adjustment adjustment{account, NewId(), {{"RUB", Decimal(-1'000)}, {"usd", Decimal(-2)}}, " "};
  CHECK_THAT(ErrorOf(book.AdjustBalances(adjustment)), Contains("reason: is missing"));
  adjustment.reason = "default";
  // The debt is 50, the trades took 463.8, and the futures have lost 4 x 190 more.
  CHECK(Must(book.AdjustBalances(adjustment)).limit == Amount("-1273.8"));
  CHECK(Must(book.AdjustBalances(adjustment)).repeated);
  CHECK(book.Reconcile().assets.at(0).adjustments == Decimal(1'000));
  CHECK(BalanceOf(book, account, "USD") == Decimal());
  CHECK_THAT(ErrorOf(book.AdjustBalances({account, NewId(), {{"RUR", Decimal(1)}}, "typo"})),
             Contains("amounts: "));
  CheckIsMatched();
}

TEST_CASE_METHOD(FailingMember, "only an empty account closes, and it can be opened again") {
  const AccountClosure closure{account, NewId()};
  CHECK_THAT(ErrorOf(book.CloseAccount(closure)), Contains("holds a balance of 950 RUB"));
  CHECK_THAT(ErrorOf(book.CloseAccount({broker, NewId()})), Contains("'S1' still holds a pos"));
  Must(book.TransferHoldings({account, NewId(), receiver, true, {}, {}, true}));
  CHECK(BalanceOf(book, receiver) == Decimal(1'950));
  CHECK(Must(book.CloseAccount(closure)));
  CHECK_FALSE(Must(book.CloseAccount(closure)));
  CHECK(book.ListLimits().size() == 2);
  CHECK(ReasonFor("o", Dollars("1")) == Reason::kUnknownAccount);
  CHECK_THAT(ErrorOf(Trade("t", Dollars("1"))), Contains("has been closed"));
  CHECK_THAT(ErrorOf(book.TransferHoldings({receiver, NewId(), account, true})),
             Contains("is not open"));
  CHECK_THAT(ErrorOf(book.OpenAccount(broker)), Contains("parent: 'A' has been closed"));
  ClearTuesday();
  CheckIsMatched();

  CHECK(Must(book.OpenAccount(account)));
  Must(book.Load({.accounts = {{"", broker}}}));
  CHECK(book.ListLimits().size() == 4);
  Fund("6");
  CHECK(ReasonFor("o", Dollars("1", "97")) == Reason::kWithinLimit);
  CheckIsMatched();
}

}  // namespace
}  // namespace plimsoll
