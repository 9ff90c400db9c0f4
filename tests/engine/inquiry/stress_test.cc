#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

TEST_CASE_METHOD(PaperBook, "a stress ranks codes by uncovered loss, and sums the two largest") {
  for (const auto& [name, funds, dollars] : {std::tuple{"B", "700", "100"},
                                             {"C", "100", "200"},
                                             {"D", "9000", "300"},
                                             {"E", "10", "-50"},
                                             {"F", "400", "50"}}) {
    Deposit(book, AccountId(name), funds);
    Must(book.BookTrade({AccountId(name), TradeId("t"), Dollars(dollars)}));
  }
  Must(book.PlaceOrder({AccountId("D"), OrderId("left out"), Dollars("1000")}));
  const StressResult result =
      Must(RunStress(book, {.shifts = {{"fx", "+50%"}, {"fx.USD", "-20%"}}}));
  std::string ranking;
  for (const StressedCode& code : result.codes)
    ranking += fmt::format("{}:{}/{} ", code.account.text(), code.loss.ToDouble(),
                           code.uncovered.ToDouble());
  CHECK(ranking == "C:4000/3900 B:2000/1300 F:1000/600 A:0/0 E:-1000/0 D:6000/0 ");
  CHECK(result.two_largest == Amount("5200"));
  CHECK(Must(RunStress(book, {AccountId("B"), {{"fx.USD", "-20%"}}})).codes ==
        std::vector{result.codes[1]});
}

TEST_CASE_METHOD(PaperBook, "a stress values a balance whose currency new files spell otherwise") {
  Deposit(book, AccountId("B"), "10", "USD");
  auto respelled = std::make_shared<MarketDefinition>(PaperMarket()->definition());
  std::ranges::find(respelled->data.currencies, "USD", &Currency::name)->name = "usd";
  Must(book.UpdateMarket({.id = RequestId("respell")}, respelled));
  // Ten dollars at 100 lose a fifth.
  CHECK(Must(RunStress(book, {AccountId("B"), {{"fx", "-20%"}}})).codes.at(0).loss ==
        Amount("200"));
}

TEST_CASE("a saved stress is summed by group, and no code's surplus covers another") {
  Book book(PaperMarket("stress.crash.fx.USD = '-20%'"));
  // Each code loses 20 on each of its 100 dollars, which is 2,000.
  for (const auto& [name, member, group, funds] : {std::tuple{"A1", "A", "G", "1500"},
                                                   {"A2", "A", "", "9000"},
                                                   {"B1", "B", "G", "1400"},
                                                   {"C1", "C", "", "1600"},
                                                   {"C2", "C", "", "1700"},
                                                   {"D", "", "", "1200"}}) {
    Must(book.DefineAccount({.account = AccountId(name), .member = member, .group = group}));
    Deposit(book, AccountId(name), funds);
    Must(book.BookTrade({AccountId(name), TradeId("t"), Dollars("100")}));
  }
  const StressResult result = Must(RunStress(book, {.saved = "crash"}));
  std::string ranking;
  for (const StressedGroup& one : result.groups)
    ranking += fmt::format("{}:{}/{} ", one.name, one.codes.size(), one.uncovered.ToDouble());
  CHECK(ranking == "G:3/1100 D:1/800 C:2/700 ");
  CHECK(result.two_largest == Amount("1400"));
  CHECK(result.two_largest_groups == Amount("1900"));
  CHECK(Must(RunStress(book, {AccountId("D"), {{"fx.USD", "-1%"}}, "crash"})).codes.at(0).loss ==
        Amount("100"));
  CHECK_THAT(ErrorOf(RunStress(book, {.saved = "crush"})), Contains("did you mean 'crash'"));
}

TEST_CASE("a stress equals the hypothetical scenario with the same shifts") {
  Book book(SampleMarket());
  const AccountId account("A");
  Deposit(book, account, "100000", "EUR");
  Dice dice(5);
  for (int i = 0; i < 60; ++i)
    Must(book.BookTrade({account, TradeId(std::to_string(i)), RandomDeal(dice, true)}));
  const auto stressed = [&](const std::map<std::string, std::string>& shifts) {
    return Must(RunStress(book, {account, shifts})).codes.at(0);
  };
  const StressedCode devalued =
      stressed({{"fx", "+6%"}, {"curve.RUB", " +70BP"}, {"curve.RUB.3M", "+120bp"}});
  const StressedCode rallied = stressed({{"fx", "-3%"}, {"curve.RUB", "-40bp"}});
  const LimitParts parts = Must(book.GetLimit(account)).parts;
  CHECK(devalued.value == parts.value);
  CHECK(devalued.value - std::max(devalued.loss, rallied.loss) == parts.hypothetical);
}

TEST_CASE_METHOD(PaperExchange, "a stress moves futures, their options and commodities") {
  const Money funds = PartsOf(account).value;
  Hold(first, Contracts("JUN", 3, "990"));
  Hold(second, Contracts("P950", -2, "5"));
  Hold(second, Contracts("MAR", -1));
  Hold(account, Wheat(10, 10, "366"));
  const auto stressed = [&](const std::map<std::string, std::string>& shifts) {
    return Must(RunStress(book, {account, shifts})).codes.at(0);
  };
  CHECK(stressed({{"listed", "0%"}}) == StressedCode{account, funds + Amount("40")});
  CHECK(stressed({{"listed", "-30%"}}).loss == Amount("1280"));  // 900 + 2 x 250 - 120
  CHECK(stressed({{"listed", "-30%"}, {"listed.JUN", "+1%"}}).loss == Amount("-150"));
  CHECK(stressed({{"commodity.WHEAT", "-50%"}}).loss == Amount("1830"));
}

TEST_CASE("a rise in listed volatility costs the writer of an option") {
  Book book(SampleMarket());
  const AccountId account("A");
  Must(book.OpenAccount(account));
  Must(book.BookTrade({account, TradeId("t"), Contracts("USD-SEP-C66000", -1)}));
  const GroupResults grid = Must(ExplainLimit(book, {account})).groups.at(0);
  const Money loss = Must(RunStress(book, {account, {{"listed_vol", "+25%"}}})).codes.at(0).loss;
  CHECK(loss > Money());
  CHECK(loss.ToDouble() == Approx(-grid.results.at((2 * 29) + 14).ToDouble()));
}

TEST_CASE_METHOD(PaperExchange, "a bad stress names the shift at fault") {
  const auto error_of = [&](const std::map<std::string, std::string>& shifts) {
    return ErrorOf(RunStress(book, {.shifts = shifts}));
  };
  CHECK_THAT(error_of({{"fx.UDS", "+1%"}, {"curve", "+1%"}, {"listed.JUL", "1%"}}),
             Contains("shifts: 'fx.UDS': the market has no risk factor") &&
                 Contains("'curve': '+1%' is not a shift such as") &&
                 Contains("did you mean 'JUN'"));
  CHECK_THAT(error_of({{"fx", "-101%"}}), Contains("is not from -100%"));
  CHECK_THAT(error_of({{"fx", "nan%"}}), Contains("is not a shift"));
  CHECK_THAT(error_of({{"curve.FLAT.1Y", "1bp"}, {"curve.FLAT.12M", "2bp"}}),
             Contains("a second time"));
  CHECK_THAT(error_of({{"curve", "-10000bp"}}), Contains("cannot be compounded"));
  CHECK_THAT(error_of({}), Contains("from 1 to 1000"));
  CHECK_THAT(ErrorOf(RunStress(book, {broker, {{"fx", "1%"}}})), Contains("ask about its code"));
}

}  // namespace
}  // namespace plimsoll
