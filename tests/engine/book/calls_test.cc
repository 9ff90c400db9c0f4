#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

constexpr UtcTime kCallsBegin{std::chrono::hours(475'000)};

UtcTime AtMinute(int minute) { return kCallsBegin + std::chrono::minutes(minute); }

// Each call has its account, its asset, what is outstanding of its amount, the minutes of its
// making and of its deadline, its outcome, and the minute at which it ended.
std::string CallsIn(const Book& book, const AccountId& of = {}) {
  const auto minute = [](UtcTime time) { return (time - kCallsBegin) / std::chrono::minutes(1); };
  std::string text;
  for (const CallRecord& call : Must(book.ListCalls({of, true}))) {
    text += fmt::format("{} {} {}/{} {}-{} {}{}{}; ", call.account.text(),
                        call.asset.empty() ? "margin" : call.asset, call.outstanding.ToString(),
                        call.amount.ToString(), minute(call.time), minute(call.deadline),
                        call.overdue ? "overdue " : "", NameOf(call.outcome),
                        call.ended_at ? fmt::format(" {}", minute(*call.ended_at)) : "");
  }
  return text;
}

TEST_CASE_METHOD(MirroredExchange, "a margin call is recorded from its making to its end") {
  Hold(account, Dollars("10"));  // It needs 10 x 6.
  book.ReviewCalls();
  CHECK(CallsIn(book).empty());
  book.SetTime(AtMinute(0));
  book.ReviewCalls();
  book.SetTime(AtMinute(5));
  Fund("20");
  CHECK(CallsIn(book) == "A margin 40/60 0-60 open; ");
  copies.Check();

  std::string outcome;
  SECTION("a deposit meets it") {
    Fund("40");
    outcome = "met";
  }
  SECTION("a trade meets it") {
    Hold(account, Dollars("-7"));
    outcome = "met";
  }
  SECTION("it lapses when the price rises") {
    Tick({{"fx.USD", 105}});  // The limit is 20 + 50 - 63.
    outcome = "lapsed";
  }
  SECTION("the house closes it by an adjustment") {
    Must(book.AdjustBalances({account, NewId(), {{"RUB", Decimal(40)}}, "default fund"}));
    outcome = "closed_by_house";
  }
  SECTION("the house closes it by a transfer") {
    Must(book.TransferHoldings({account, NewId(), other_side, true}));
    outcome = "closed_by_house";
  }
  CHECK(CallsIn(book) == "A margin 0/60 0-60 " + outcome + " 5; ");
  CHECK(Must(book.ListCalls()).empty());
  copies.Check();
}

TEST_CASE_METHOD(MirroredExchange, "a call that comes and goes between two looks is kept") {
  book.SetTime(AtMinute(0));
  Fund("100");
  Hold(first, Contracts("JUN", 1));  // It needs 100.
  Tick({{"listed.JUN", 993}});
  Tick({{"listed.JUN", 1'000}});
  Must(book.Load({.trades = {{"", {account, TradeId("loaded"), Dollars("2")}}}}));
  Fund("12");
  CHECK(CallsIn(book) == "A margin 0/7 0-60 lapsed 0; A margin 0/12 0-60 met 0; ");
  copies.Check();
}

TEST_CASE("an overdue call restricts its code, also after a restart or a takeover") {
  const auto [setting, trading] = GENERATE(std::pair{"nothing", Trading::kOpen},
                                           std::pair{"trade_out_only", Trading::kTradeOutOnly},
                                           std::pair{"suspended", Trading::kSuspended});
  MirroredExchange paper(
      fmt::format("[calls]\nmargin_deadline = '30min'\nwhen_overdue = '{}'", setting));
  paper.book.SetTime(AtMinute(0));
  paper.Hold(paper.account, Dollars("10"));
  paper.copies.Check();
  const std::unique_ptr<Book> restarted = Must(RebuildBook(CopyState(paper.book), {}));
  for (Book* book : {&paper.book, restarted.get(), &paper.copies.follower()}) {
    book->SetTime(AtMinute(29));
    book->ReviewCalls();
    CHECK(CallsIn(*book) == "A margin 60/60 0-30 open; ");
    CHECK(Must(book->GetLimit(paper.account)).trading == Trading::kOpen);
    book->SetTime(AtMinute(30));
    book->ReviewCalls();
    CHECK(CallsIn(*book) == "A margin 60/60 0-30 overdue open; ");
    Deposit(*book, paper.account, "60");
    CHECK(CallsIn(*book) == "A margin 0/60 0-30 overdue met 30; ");
    CHECK(Must(book->GetLimit(paper.account)).trading == trading);
  }
}

TEST_CASE("a clearing calls for the cash that a code lacks, however large its limit is") {
  MirroredExchange paper("[calls]\ncash_deadline = '2h'");
  paper.book.SetTime(AtMinute(0));
  paper.Fund("10", "USD");
  paper.Hold(paper.account, Dollars("10"));
  paper.book.SetTime(AtMinute(10));
  paper.Clear("2024-03-18", {{"fx.USD", 98}});  // The variation margin is 10 x -2.
  paper.Fund("15");
  CHECK(CallsIn(paper.book) == "A RUB 5/20 10-130 open; ");
  paper.Fund("5");
  CHECK(CallsIn(paper.book) == "A RUB 0/20 10-130 met 10; ");
  paper.copies.Check();
}

TEST_CASE("a broker beyond its allotment has a call of its own") {
  MirroredExchange paper("[calls]\nwhen_overdue = 'suspended'");
  paper.book.SetTime(AtMinute(0));
  paper.Fund("10000");
  paper.Allot(paper.broker, Decimal(150));
  paper.Hold(paper.first, Contracts("JUN", 2));  // They need 2 x 100.
  CHECK(CallsIn(paper.book, paper.account) == "B margin 50/50 0-60 open; ");
  CHECK(CallsIn(paper.book, paper.first).empty());
  paper.book.SetTime(AtMinute(61));
  paper.book.ReviewCalls();
  CHECK(Must(paper.book.GetLimit(paper.second)).trading == Trading::kSuspended);
  CHECK(paper.State().trading == Trading::kOpen);
  paper.Allot(paper.broker, Decimal(200));
  CHECK(CallsIn(paper.book, paper.broker) == "B margin 0/50 0-60 overdue met 61; ");
  paper.copies.Check();
}

}  // namespace
}  // namespace plimsoll
