#include <fmt/ranges.h>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

MarketChange Dollar(const char* id, const char* rate, std::optional<Date> as_of = std::nullopt) {
  return {RequestId(id), as_of, {{"fx.USD", Number(rate)}}};
}

std::shared_ptr<const MarketDefinition> Definition(std::string_view toml) {
  return std::make_shared<MarketDefinition>(Must(ParseMarket(toml, "next.toml")));
}

std::string Lines(const ClearingResult& result) {
  std::string text;
  for (const StatementLine& line : result.statements.at(0).lines) {
    text += fmt::format("{} {} {} {}; ", line.trade.text(), NameOf(line.kind),
                        line.amount.ToString(), line.asset);
  }
  return text;
}

TEST_CASE_METHOD(PaperBook, "an order after an update still meets the one before it") {
  Fund("100");
  CHECK(Must(Place("first", Dollars("10"))).market_version == 1);
  CHECK(Must(book.UpdateMarket(Dollar("u", "100.1"))).market_version == 2);
  const Decision second = Must(Place("second", Dollars("10")));
  CHECK_FALSE(second.accepted);
  CHECK(second.market_version == 2);
  Must(Cancel("c", "first"));
  CHECK(Limit() == Amount("100"));
}

TEST_CASE_METHOD(PaperBook, "shifts count from today's values, as they will after a clearing") {
  Must(Trade("t", Dollars("10")));
  Must(book.UpdateMarket(Dollar("1", "103")));
  Must(book.UpdateMarket(Dollar("2", "98"), Definition(kPaperMarket)));
  CHECK(State().parts.value == Amount("-20"));
  CHECK(Limit() == Amount("-78.8"));  // at 92.12
  CHECK(Must(book.ListPositions(account)).trades.at(0).value == Amount("-20"));
  Must(book.RunClearing({}));
  CHECK(Limit() == Amount("-78.8"));
}

TEST_CASE("under since_clearing, shifts count from the last clearing, and warn once passed") {
  PaperBook paper("event_basis = 'since_clearing'");
  Must(paper.Trade("t", Dollars("10")));
  const auto warnings = [&](const char* rate) {
    return fmt::format("{}",
                       fmt::join(Must(paper.book.UpdateMarket(Dollar(rate, rate))).warnings, "\n"));
  };
  CHECK_THAT(warnings("93"), Contains("fx.USD has moved past the hypothetical scenario 'down'"));
  CHECK_THAT(warnings("98"), !Contains("moved past"));
  CHECK(paper.Limit() == Amount("-60"));  // at 94
  Must(paper.book.RunClearing({}));
  CHECK(paper.Limit() == Amount("-78.8"));  // at 92.12
}

TEST_CASE_METHOD(PaperBook, "a market that cannot follow leaves the old one running") {
  Fund("1", "USD");
  Must(Trade("swap", {.product = Product::kIrs,
                      .side = Side::kPay,
                      .currency = "RUB",
                      .notional = Decimal(1'000),
                      .start = Day("2024-03-20"),
                      .end = Tenor::Years(1),
                      .rate = Decimal(1),
                      .index = "FLAT3M"}));
  const AccountLimit before = State();
  const auto update = [&](std::string_view toml) {
    return ErrorOf(book.UpdateMarket({RequestId("u")}, Definition(toml)));
  };
  const std::string paper(kPaperMarket);
  CHECK_THAT(update("as_of = 2024-03-15\nbase_currency = 'USD'"),
             Contains("base_currency: must stay RUB"));
  CHECK_THAT(update("as_of = 2024-03-18\nbase_currency = 'RUB'"), Contains("only a clearing"));
  CHECK_THAT(update(paper.substr(0, paper.find("index"))),
             Contains("account 'A': trade 'swap': index:"));

  CHECK_THAT(ErrorOf(book.UpdateMarket(Dollar("u", "-1"))), Contains("must be positive"));

  CHECK_THAT(ErrorOf(book.UpdateMarket({.id = RequestId("u"), .values = {{"fx", Decimal(1)}}})),
             Contains("not one risk factor"));
  CHECK_THAT(ErrorOf(book.RunClearing({.as_of = Day("2024-03-14")})), Contains("is before"));
  CHECK_THAT(ErrorOf(book.RunClearing({.as_of = Day("2024-03-21")})),
             Contains("FLAT3M has no fixing for 2024-03-19"));
  CHECK(State() == before);
  CHECK(Must(book.UpdateMarket(Dollar("u", "100"))).market_version == 2);
}

TEST_CASE("a market too large for the book's memory is refused") {
  Book book(PaperMarket(), {.max_vector_bytes = 10'000});
  Must(book.OpenAccount(AccountId("A")));
  Must(book.MoveCollateral({AccountId("A"), RequestId("dollars"), "USD", Decimal(1)}));
  std::string larger(kPaperMarket);
  for (int i = 0; i < 1'000; ++i)
    larger += fmt::format("hypothetical.scenario.s{}.fx = '+1%'\n", i);
  CHECK(absl::IsOutOfRange(book.UpdateMarket({RequestId("u")}, Definition(larger)).status()));
  CHECK(book.GetStatus().market_version == 1);
  BookRows rows;
  for (int i = 0; i < 50; ++i) rows.accounts.push_back({"", AccountId(std::to_string(i))});
  CHECK(absl::IsOutOfRange(book.Load(rows).status()));
}

TEST_CASE_METHOD(PaperBook, "a forward is margined each day and then delivered") {
  Fund("70");
  Deal deal = Dollars("10");
  deal.csa = "USD";
  Must(Trade("f", deal));
  REQUIRE(Must(Place("late", Dollars("-1"))).accepted);

  CHECK(Lines(Must(book.RunClearing(Dollar("1", "125", Day("2024-03-18"))))) ==
        "f variation_margin 2 USD; ");
  CHECK(State().parts.value == Amount("295"));  // 320, less the 25 that the open order would lose

  const ClearingResult last = Must(book.RunClearing(Dollar("2", "80", Day("2024-04-15"))));
  CHECK(Lines(last) == "f cash_flow -1000 RUB; f cash_flow 10 USD; f variation_margin -2 USD; ");
  const Statement& statement = last.statements.at(0);
  CHECK(statement.balances == std::vector<Statement::Balance>{{"RUB", Decimal(70), Decimal(-930)},
                                                              {"USD", Decimal(2), Decimal(10)}});
  CHECK(statement.cancelled_orders == std::vector{OrderId("late")});
  CHECK(statement.limit.parts.limit == Amount("-178"));
  CHECK(statement.limit.margin_call);
  CHECK(book.GetStatus().trades == 0);
  CHECK(Must(Trade("f", deal)).repeated);
  Fund("200");  // less than the debt, and still taken
  CHECK_FALSE(State().margin_call);
  CHECK(EqualsRebuild(book, account));
}

TEST_CASE("an option pays its premium once, and its value on expiry") {
  PaperBook paper("vol.USD.values = { 1Y = 0 }");
  Deal option = Dollars("10", "3");
  option.product = Product::kFxOption;
  option.type = OptionType::kCall;
  option.strike = Decimal(98);
  CHECK(Must(paper.Trade("o", option)).value == Amount("-10"));
  const auto clear = [&](const char* rate, const char* day) {
    return Lines(Must(paper.book.RunClearing(Dollar("", rate, Day(day)))));
  };
  CHECK(clear("100", "2024-03-18") == "o premium -30 RUB; o variation_margin 20 RUB; ");
  CHECK(clear("98", "2024-03-19") == "o variation_margin -20 RUB; ");
  CHECK(clear("105", "2024-04-15") == "o exercise 70 RUB; ");
  CHECK(paper.Limit() == Amount("40"));
}

TEST_CASE("coupons are paid on their fixings, also over several days at once") {
  PaperBook paper(
      "max_stale_days = 70\nindex.ON = { currency = 'RUB', curve = 'FLAT', tenor = 'ON', day_count "
      "= 'ACT/360', "
      "fixings = { 2024-03-01 = 36, 2024-03-14 = 72, 2024-05-06 = 0, 2024-06-03 = 0 } }");
  Must(paper.Trade("b", {.product = Product::kBasis,
                         .side = Side::kReceive,
                         .currency = "RUB",
                         .notional = Decimal(36'000),
                         .start = Day("2024-03-04"),
                         .end = Tenor::Months(3),
                         .index = "ON",
                         .spread = Decimal(1),
                         .other_index = "FLAT3M"}));
  // 10 days at 36% and 53 at 72% compound to 11.706%. The spread adds 92, and the term leg costs
  // 828.
  CHECK(Lines(Must(paper.book.RunClearing({.as_of = Day("2024-06-10")}))) ==
        "b cash_flow 3478.16 RUB; ");
}

TEST_CASE_METHOD(PaperBook,
                 "the same session twice changes nothing, and another under its id is an error") {
  Must(Trade("t", Dollars("10")));
  const MarketChange monday = Dollar("", "101", Day("2024-03-18"));
  const ClearingResult first = Must(book.RunClearing(monday));
  const ClearingResult again = Must(book.RunClearing(monday));
  CHECK(again.market.repeated);
  CHECK(again.statements == first.statements);
  CHECK_THAT(ErrorOf(book.RunClearing(Dollar("", "102", monday.as_of))),
             Catch::StartsWith("values: differs"));
  CHECK_THAT(ErrorOf(book.RunClearing(monday, Definition(kPaperMarket))),
             Catch::StartsWith("market: differs"));
  Must(book.RunClearing(Dollar("", "102", Day("2024-03-19"))));
  CHECK(Must(book.RunClearing(monday)).market.market_version == 2);
  CHECK(State().parts.value == Amount("20"));
  CHECK(State().market_version == 3);
}

TEST_CASE_METHOD(PaperBook, "a trade that ends early gives its margin back") {
  Must(Trade("t", Dollars("10")));
  Must(book.RunClearing(Dollar("c", "103")));
  Must(book.UpdateMarket(Dollar("u", "104")));
  Termination termination{account, RequestId("e"), TradeId("t")};
  Money left;
  SECTION("at its value") { left = Amount("40"); }
  SECTION("at an agreed payment") {
    termination.payment = Decimal(35);
    left = Amount("35");
  }
  SECTION("cancelled") {
    CHECK(Must(book.CancelTrade({account, termination.id, termination.trade})).amount ==
          Decimal(-30));
    termination.payment = Decimal();
  }
  CHECK(Must(book.TerminateTrade(termination)).limit == left);
  CHECK(Must(book.TerminateTrade(termination)).repeated);
  CHECK(Limit() == left);
  CHECK_THAT(ErrorOf(book.TerminateTrade({account, termination.id, termination.trade, Decimal(1)})),
             Catch::StartsWith("payment: differs"));
  CHECK_THAT(ErrorOf(book.CancelTrade({account, RequestId("f"), termination.trade})),
             Contains("ended already"));
  CHECK(absl::IsNotFound(book.CancelTrade({account, RequestId("f"), TradeId("x")}).status()));
  CHECK(Must(book.ListPositions(account)).trades.empty());
  CHECK(EqualsRebuild(book, account));
}

}  // namespace
}  // namespace plimsoll
