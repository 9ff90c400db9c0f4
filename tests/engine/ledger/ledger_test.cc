#include "plimsoll/engine/ledger/reconciler.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/sample_book.h"

namespace plimsoll {
namespace {

Reconciliation::Asset Balances(const std::string& asset, int codes, int outside, int clearing,
                               int income = 0) {
  return {asset, Decimal(codes), Decimal(outside), Decimal(clearing), Decimal(income)};
}

TEST_CASE_METHOD(PaperBook, "a one-sided book leaves its other side with the house") {
  Fund("1000");
  Must(book.MoveCollateral({account, RequestId("w"), "RUB", Decimal(-100)}));
  Must(Trade("t", Dollars("10")));
  Must(book.RunClearing({.as_of = Day("2024-03-18"), .values = {{"fx.USD", Decimal(103)}}}));
  const Reconciliation open = book.Reconcile();
  CHECK(open.assets == std::vector{Balances("RUB", 930, -900, -30)});
  REQUIRE(open.unmatched.size() == 1);
  CHECK(open.unmatched[0].net == Decimal(10));
  CHECK(open.unmatched[0].trade == TradeId("t"));

  // The other side names the same day by its date, and spells out the defaults.
  const AccountId other("B");
  Must(book.OpenAccount(other));
  Deal sale = Dollars("-6");
  sale.end = Day("2024-04-15");
  sale.csa = sale.other_currency = "RUB";
  Must(book.BookTrade({other, TradeId("1"), sale}));
  CHECK(book.Reconcile().unmatched.at(0).net == Decimal(4));
  sale.notional = Decimal(4);
  Must(book.BookTrade({other, TradeId("2"), sale}));
  Must(book.RunClearing({.as_of = Day("2024-03-19")}));
  CHECK(book.Reconcile().assets == std::vector{Balances("RUB", 900, -900, 0)});
  CHECK(book.Reconcile().unmatched.empty());

  Must(book.TerminateTrade({account, RequestId("end"), TradeId("t"), Decimal(35)}));
  CHECK(book.Reconcile().assets == std::vector{Balances("RUB", 905, -900, -5)});
  CHECK(book.Reconcile().unmatched.at(0).net == Decimal(-10));
}

TEST_CASE("a negative balance is a cash call, and bears interest from one session to the next") {
  PaperBook paper("currency.USD.overdraft_rate = 36.5");
  paper.Fund("1000000");
  Deal sale = Dollars("-1000");
  sale.end = Day("2024-03-18");
  Must(paper.Trade("t", sale));
  const auto clear = [&](std::string_view day) {
    return FlowsOf(Must(paper.book.RunClearing({.as_of = Day(day)})), paper.account);
  };
  CHECK_THAT(clear("2024-03-18"), !Contains("interest"));
  CHECK(paper.State().cash_calls == std::vector<CashCall>{{"USD", Decimal(1'000)}});
  CHECK_FALSE(paper.State().margin_call);
  CHECK(clear("2024-03-21") == "2024-03-21 interest -3 USD; ");
  CHECK(paper.book.Reconcile().assets.at(1) == Balances("USD", -1'003, 0, 1'000, 3));
  paper.Fund("1003", "USD");
  CHECK(paper.State().cash_calls.empty());
  CHECK(clear("2024-03-22").empty());
}

TEST_CASE_METHOD(PaperExchange, "a penalty is the house's income, and listed positions net") {
  Fund("10000");
  Hold(account, Wheat(-10, 3, "365"));
  Hold(first, Contracts("JUN", 3));
  Hold(second, Contracts("JUN", -2));
  Must(book.RunClearing({.as_of = Day("2024-03-18")}));
  const Reconciliation result = book.Reconcile();
  // Ten units that cost 365 are a day late, at 100% a year.
  CHECK(result.assets ==
        std::vector{Balances("RUB", 13'640, -10'000, -3'650, 10), Balances("WHEAT", -10, 0, 10)});
  REQUIRE(result.unmatched.size() == 1);
  CHECK(result.unmatched[0].terms.instrument == "JUN");
  CHECK(result.unmatched[0].net == Decimal(1));
  CHECK(result.unmatched[0].account == first);
}

}  // namespace
}  // namespace plimsoll
