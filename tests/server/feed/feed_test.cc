#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

struct WatchedBook : PaperBook {
  std::unique_ptr<Subscription> Subscribe(const WatchQuery& query = {}) {
    return Must(Subscription::Open(feed, caller, query));
  }

  std::string Next(Subscription& subscription) {
    feed.Refresh();
    std::string told;
    for (const LimitUpdate& update : Must(subscription.Next())) {
      told +=
          fmt::format("{} {} {} {}%{};", update.account.text(), NameOf(update.event),
                      update.limit.amount().ToString(), update.use ? update.use->ToString() : "-",
                      update.warning ? " over " + update.warning->ToString() : "");
    }
    return told;
  }

  LimitFeed feed{book, {Decimal(90), Decimal(75)}, true};
  Caller caller{Token{"risk", Role::kMonitor}};
};

TEST_CASE_METHOD(WatchedBook, "a stream tells of changes, warnings, margin calls and their ends") {
  Fund("1200");
  const auto all = Subscribe();
  CHECK(Next(*all) == "A changed 1200 0%;");
  Must(Trade("1", Dollars("149")));
  CHECK(Next(*all) == "A changed 306 74.5%;");
  Must(Trade("2", Dollars("1")));
  CHECK(Next(*all) == "A warning 300 75% over 75;");
  Must(Place("o", Dollars("40")));
  CHECK(Next(*all) == "A warning 60 95% over 90;");
  Must(Trade("3", Dollars("20")));  // only the order takes it below zero
  CHECK(Next(*all) == "A changed -60 105% over 90;");
  Must(book.UpdateMarket({RequestId("u"), {}, {{"fx.USD", Decimal(99)}}}));
  // At 93.06, 210 dollars bought at 100 lose 1,457.40.
  CHECK(Next(*all) == "A changed -257.4 126% over 90;");
  Must(Trade("4", Dollars("100", "110")));
  CHECK(Next(*all) == "A margin_call -1951.4 -% over 90;");
  CHECK(feed.Summarise().margin_calls == 1);
  Fund("9660");
  CHECK(Next(*all) == "A eased 7708.6 19.28%;");
}

TEST_CASE_METHOD(WatchedBook, "a call that comes and goes between two looks is still told") {
  const UtcTime noon = StartOf(Day("2024-03-15")) + std::chrono::hours(12);
  book.SetTime(noon);
  Fund("600");
  const auto alerts = Subscribe({.alerts_only = true});
  const auto with_calls = Subscribe({.alerts_only = true, .call_alerts = true});
  Next(*alerts);
  Next(*with_calls);
  const auto only_update = [&](Subscription& subscription) {
    feed.Refresh();
    const std::vector<LimitUpdate> updates = Must(subscription.Next());
    REQUIRE(updates.size() == 1);
    return updates.front();
  };

  // Each dollar risks 6 roubles, so 150 of them leave the code 300 short.
  Must(Trade("1", Dollars("150")));
  Fund("9000");
  for (Subscription* watcher : {alerts.get(), with_calls.get()}) {
    const LimitUpdate update = only_update(*watcher);
    CHECK(update.event == LimitEvent::kEased);
    REQUIRE(update.calls.size() == 1);
    CHECK((update.calls[0].amount == Decimal(300) && update.calls[0].outcome == CallOutcome::kMet));
  }

  // A cash call, its deadline and a flagged fill cross no warning level.
  Must(book.AdjustBalances({account, RequestId("fee"), {{"USD", Decimal(-1)}}, "a fee"}));
  CHECK(only_update(*with_calls).calls.at(0).asset == "USD");
  CHECK(only_update(*Subscribe()).calls.size() == 1);  // A new watcher gets only the open one.
  book.SetTime(noon + std::chrono::hours(1));
  book.ReviewCalls();
  CHECK(only_update(*with_calls).calls.at(0).overdue);
  Must(Place("o", Dollars("1")));
  Must(Fill("f", "o", "2"));
  const LimitUpdate flagged = only_update(*with_calls);
  CHECK((flagged.flagged_fills == 1 && flagged.calls.empty()));
  CHECK(feed.FlaggedFills(account).at(0).fill.fact.flag == FillFlag::kOverfilled);
  Must(Trade("large", Dollars("2000")));
  CHECK(only_update(*alerts).event == LimitEvent::kMarginCall);
}

TEST_CASE_METHOD(WatchedBook,
                 "a watcher is told when a code closes, or ceases to be its member's") {
  Must(book.DefineAccount({.account = account, .member = "BANK"}));
  Fund("5");
  const Caller bank{Token{.name = "bank", .member = "BANK"}};
  const auto own = Must(Subscription::Open(feed, bank, {}));
  CHECK(Next(*own) == "A changed 5 0%;");
  Must(book.DefineAccount({.account = account, .member = "RIVAL"}));
  CHECK(Next(*own) == "A ended 0 0%;");

  const AccountId gone("GONE");
  Must(book.OpenAccount(gone));
  Must(book.CloseAccount({gone, RequestId("c")}));
  CHECK(Next(*Subscribe({.codes = {account, gone}})) == "A changed 5 0%;GONE ended 0 0%;");
  CHECK(Next(*Subscribe()) == "A changed 5 0%;");
}

TEST_CASE_METHOD(WatchedBook, "a slow reader gets the latest state once, at its own levels") {
  Fund("1200");
  const auto slow = Subscribe({.warn_at = {Decimal(10)}});
  const auto alerts = Subscribe({.alerts_only = true});
  Next(*slow);
  CHECK(Next(*alerts).empty());
  for (int i = 0; i < 50; ++i) {
    Must(Trade(std::to_string(i), Dollars("1")));
    feed.Refresh();
  }
  Must(book.OpenAccount(AccountId("NEW")));
  CHECK(Next(*slow) == "A warning 900 25% over 10;NEW changed 0 0%;");
  Must(Trade("large", Dollars("500")));
  CHECK(Next(*alerts) == "A margin_call -2100 275% over 90;");
}

TEST_CASE_METHOD(WatchedBook, "an allotment is watched with its code, for as long as it lasts") {
  Must(book.OpenAccount(AccountId("OTHER")));
  const auto one = Subscribe({.codes = {account}});
  CHECK(Next(*one) == "A changed 0 0%;");
  Must(book.DefineAccount({AccountId("B"), account, Decimal(50)}));
  CHECK(Next(*one) == "B changed 50 0%;");
  Must(book.DefineAccount({AccountId("B"), account}));
  CHECK(Next(*one) == "B ended 0 0%;");
  CHECK(Next(*Subscribe()) == "A changed 0 0%;OTHER changed 0 0%;");
  CHECK_THAT(ErrorOf(Subscription::Open(feed, caller, {.codes = {AccountId("B")}})),
             Contains("ask about its code"));
  CHECK_THAT(ErrorOf(Subscription::Open(feed, caller, {.warn_at = {Number("0.8")}})),
             Contains("warn_at: 0.8 is not from 1"));
}

TEST_CASE_METHOD(WatchedBook, "the feed keeps a code's last refusals, and no acceptance or retry") {
  Fund("60");
  for (int i = 0; i < 45; ++i) {
    Must(Place(std::to_string(i), Dollars("11")));
    if (i % 10 == 0) feed.Refresh();
  }
  Must(Place("44", Dollars("11")));
  Must(Place("fits", Dollars("1")));
  Must(Amend("a", "fits", Decimal(11)));
  Must(Cancel("c", "fits"));
  Fund("1");  // a load puts a copy in the account's place
  feed.Refresh();
  const std::vector<LimitFeed::Refused> refusals = feed.Refusals(account);
  REQUIRE(refusals.size() == LimitFeed::kRefusalsKept);
  CHECK(std::get<OrderChangeFact>(refusals[0].refusal.fact).decision.reason ==
        Reason::kInsufficientLimit);
  CHECK(std::get<OrderFact>(refusals[1].refusal.fact).id.text() == "44");
  CHECK(std::get<OrderFact>(refusals.back().refusal.fact).id.text() == "16");
}

TEST_CASE(
    "a limit's history stays small, keeps every dip of the last day, and forgets older ones") {
  LimitHistory history;
  const UtcTime start = StartOf(Day("2024-03-15"));
  for (int second = 0; second <= 2 * 86'400; second += 3) {
    history.Add({start + std::chrono::seconds(second), second == 30'000   ? -9.0
                                                       : second == 99'999 ? -5.0
                                                                          : second});
  }
  const std::vector<LimitHistory::Point> points = history.Points();
  CHECK(points.size() <= 2 * LimitHistory::kMostPeriods);
  CHECK(points.size() > LimitHistory::kMostPeriods / 2);
  CHECK(std::ranges::is_sorted(points, {}, &LimitHistory::Point::time));
  CHECK(std::ranges::min(points, {}, &LimitHistory::Point::limit).time ==
        start + std::chrono::seconds(99'999));
  CHECK(points.back().limit == 2 * 86'400);
}

}  // namespace
}  // namespace plimsoll
