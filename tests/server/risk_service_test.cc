#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/wire/risk.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_book.h"

namespace plimsoll {
namespace {

TEST_CASE("the served answers to why and what if are the engine's") {
  const auto random = SeededBook(11);
  Book& book = random->book;
  const auto server = Must(Server::Start(book, {.listen = "127.0.0.1:0"}));
  const Client client = Must(Client::Connect(server->address()));
  const AccountId& account = random->account;
  CHECK(Must(client.ExplainLimit({account, 3, 5})) == Must(ExplainLimit(book, {account, 3, 5})));
  const StressQuery stress{.shifts = {{"fx", "-30%"}, {"listed", "+20%"}, {"commodity", "-10%"}}};
  CHECK(Must(client.RunStress(stress)) == Must(RunStress(book, stress)));

  const SizeQuery size{account, Dollars("1", "63"), Decimal(1'000)};
  CHECK(Must(client.FindLargestSize(size)).decision == Must(FindLargestSize(book, size)).decision);
  CHECK(Must(client.FindLargestSize(size)).refusal == Must(FindLargestSize(book, size)).refusal);
  const Positions held = Must(book.ListPositions(account));
  const Basket basket{account,
                      {{.order = held.orders.at(0).id}},
                      {{.trade = held.trades.at(0).id}},
                      {{"", {.deal = size.deal}}},
                      {{"", {.asset = "USD", .amount = Decimal(5)}}}};
  CHECK(Must(client.WhatIf(basket)).after == Must(WhatIf(book, basket)).after);
  CHECK_THAT(ErrorOf(client.ExplainLimit({account, 0})), Contains("scenarios: must be from 1"));
}

TEST_CASE("an explanation too large for one message comes whole in several") {
  const TailScenario scenario{
      "2020-03-09", 1, Amount("-1"), Decimal(1), {400, {"fx.USD", Decimal(3)}}};
  const Explanation whole{.limit = {AccountId("A")},
                          .binding = SetKind::kFhs,
                          .tails = {3, {.worst = {30, scenario}, .counts = {1, 2}}},
                          .contributions = {12'000, {.name = "t", .risk = Amount("-2")}}};
  Explanation joined;
  size_t pages = 0;
  wire::SendExplanation(whole, [&](const v1::ExplainLimitResponse& page) {
    ++pages;
    return wire::Append(page, joined).ok();
  });
  CHECK(pages > 8);
  CHECK(joined == whole);
}

TEST_CASE_METHOD(GuardedBook, "a member's inquiries and stream keep to its own codes") {
  const Client member = As(Issue("bank", Role::kMember));
  const auto told_of = [&](const AccountId& other) {
    const Deal deal = Dollars("1", "63");
    return ErrorOf(member.ExplainLimit({other})) + ErrorOf(member.WhatIf({other})) +
           ErrorOf(member.WhatIf({.account = a, .trades = {{"", {other, {}, deal}}}})) +
           ErrorOf(member.FindLargestSize({other, deal})) +
           ErrorOf(member.RunStress({other, {{"fx", "1%"}}})) +
           ErrorOf(member.WatchLimits({{other}}, [](auto& /*updates*/) { return false; }));
  };
  const std::string before = told_of(AccountId("C")) + told_of(AccountId("C/S"));
  kept.Run(std::vector{CodeScript("C", 1).Next()});
  CHECK(told_of(AccountId("C")) + told_of(AccountId("C/S")) == before);
  CHECK_THAT(before, !Contains("(no error)"));

  CHECK(Must(member.RunStress({.shifts = {{"fx", "1%"}}})).codes.size() == 1);
  std::set<AccountId> codes;
  Must(member.WatchLimits({}, [&](const std::vector<LimitUpdate>& updates) {
    for (const LimitUpdate& update : updates) codes.insert(update.code);
    return false;
  }));
  CHECK(codes == std::set{a});
  const std::string stranger =
      Must(CreateToken(tokens, {.name = "new", .codes = {AccountId("NOT YET")}}));
  CHECK(Must(As(stranger).RunStress({.shifts = {{"fx", "1%"}}})).codes.empty());
}

TEST_CASE_METHOD(GuardedBook, "a stream of limits follows the book, and ends with its token") {
  const Client client = As(Issue("risk", Role::kMonitor));
  std::optional<Money> moved;
  bool seen = false;
  const absl::Status ended =
      client.WatchLimits({{a}}, [&](const std::vector<LimitUpdate>& updates) {
        if (!moved) {
          moved = Must(kept.book->BookTrade({a, TradeId("t"), Dollars("1000", "63")})).limit;
        } else if (!seen && !updates.empty()) {
          seen = updates.front().limit == moved;
          Must(RevokeToken(tokens, "risk"));
        }
        return true;
      });
  CHECK(seen);
  CHECK(absl::IsUnauthenticated(ended));
}

TEST_CASE_METHOD(GuardedBook, "a bad inquiry is refused without its code's lock") {
  const Client client = As(operator_token);
  Deal pounds = Dollars("1");
  pounds.currency = "GBP";
  // The calls are made while this thread holds the code's lock.
  Must(BookView(*kept.book).RequireCode(a)).Read([&](const SettlementCode& /*held*/) {
    for (const absl::Status& status :
         {client.WhatIf({.account = a, .trades = {{"", {.deal = pounds}}}}).status(),
          client.WhatIf({.account = a, .collateral = {{"", {.asset = "GBP"}}}}).status(),
          client.FindLargestSize({a, pounds}).status(), client.ExplainLimit({a, 5'000}).status(),
          client.RunStress({a, {{"fx.GBP", "1%"}}}).status()}) {
      CHECK(absl::IsInvalidArgument(status));
    }
  });
}

}  // namespace
}  // namespace plimsoll
