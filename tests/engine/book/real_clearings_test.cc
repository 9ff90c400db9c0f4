#include <map>
#include <set>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr std::string_view kMarket = R"(
as_of = 2021-11-19
base_currency = "RUB"
calendar.US.base = "US"
currency.RUB = { discount = "RUB", calendar = "RU" }
currency.USD = { discount = "USD", calendar = "US" }
fx.USD = { file = "usd_rub.csv", shift_days = -1 }
curve.RUB = { file = "rub_zero_curve.csv" }
curve.USD = { file = "usd_treasury_curve.csv", compounding = "semiannual", columns = { 3M = "3 Mo", 2Y = "2 Yr", 5Y = "5 Yr" } }
vol.USD = { file = "vix.csv", columns = { 3M = "CLOSE" } }
index.M1 = { currency = "RUB", curve = "RUB", tenor = "1M", day_count = "ACT/ACT", fixing_days = 1, file = "mosprime.csv", column = "1 мес." }
index.M3 = { currency = "RUB", curve = "RUB", tenor = "3M", day_count = "ACT/ACT", fixing_days = 1, file = "mosprime.csv", column = "3 мес." }
index.RUONIA = { currency = "RUB", curve = "RUB", tenor = "ON", day_count = "ACT/ACT", file = "ruonia.csv", column = "ruo" }
index.SOFR = { currency = "USD", curve = "USD", tenor = "ON", day_count = "ACT/360", file = "sofr.csv" }
historical = { scenarios = 250, horizon = 2, confidence = 0.99 }
event.currency.USD = { up = "+2%", down = "-2%" }
concentration = [{ factor = "fx.USD", levels = [{ above = 1e6, rate = 0.5 }] }]
)";

constexpr std::string_view kTrades =
    R"(account,id,product,side,currency,notional,start,end,rate,index,price,csa,frequency,other_index,other_currency,other_notional,far_price,type,strike
A,term,irs,receive,RUB,4e8,2021-06-16,2Y,7,M3
A,overnight,irs,pay,RUB,3e8,2021-10-11,1Y,7.5,RUONIA,,,1M
A,basis,basis,pay,RUB,2e8,2021-11-24,3M,,M1,,,,M3
A,cross,xccy,receive,RUB,219e6,1W,1Y,par,,,USD,1M,SOFR,USD,3e6
A,forward,fx_forward,sell,USD,2e6,,2021-12-31,,,par,USD
A,swap,fx_swap,buy,USD,1e6,4D,2M,,,72.9,,,,,,73.9
A,exercised,fx_option,buy,USD,5e6,,2022-02-24,,,1.5,,,,,,,call,76
A,lapsed,fx_option,sell,USD,5e6,,2M,,,par,USD,,,,,,put,70
A,payment,payment,pay,USD,25e4,,2022-01-03
)";

double Worth(const Market& market, const std::string& asset, Decimal amount) {
  return amount.ToDouble() *
         market.otc().pricer().TodaysRate(Must(FindByName(market.data().currencies, asset, "")));
}

// The new day's value with what fell due paid, and the margin not yet moved, from a book of its
// own.
double ValueBeforeTransfer(const std::shared_ptr<const Market>& market, const Positions& before,
                           const Statement& statement) {
  BookRows rows;
  for (const Positions::HeldTrade& trade : before.trades) {
    Deal deal = trade.deal;
    if (deal.product == Product::kFxOption) deal.price.reset();
    rows.trades.push_back({"", {AccountId("A"), trade.id, deal}});
  }
  double value = Must(Book(market).Load(rows)).accounts.at(0).parts.value.ToDouble();
  for (const Positions::Balance& held : before.collateral)
    value += Worth(*market, held.asset, held.amount);
  for (const StatementLine& line : statement.lines) {
    if (line.kind != Payout::kVariationMargin) value += Worth(*market, line.asset, line.amount);
  }
  return value;
}

void CheckAddsUp(const Positions& before, const Statement& statement, const Positions& after) {
  std::map<std::string, Decimal> rest;
  for (const Positions::Balance& held : before.collateral) rest[held.asset] = held.amount;
  for (const Statement::Balance& balance : statement.balances)
    CHECK(balance.opening == rest[balance.asset]);
  for (const StatementLine& line : statement.lines)
    rest[line.asset] = rest[line.asset] + line.amount;
  for (const Statement::Balance& balance : statement.balances)
    CHECK(balance.closing == rest[balance.asset]);
  for (const Positions::Balance& held : after.collateral)
    rest[held.asset] = rest[held.asset] - held.amount;
  for (const auto& entry : rest) CHECK(entry.second == Decimal());
}

TEST_CASE("a book of every product goes through each clearing of the winter of 2021-22") {
  const auto data = RealData();
  if (!data) return;
  const std::string calendar =
      fmt::format("calendar.RU = {{ base = 'Russia', file = '{}' }}\n",
                  (SourceFolder() / "config/calendars/russia.csv").string());
  const MarketDefinition definition =
      Must(ParseMarket(calendar + std::string(kMarket), *data / "market.toml"));
  Book book(Must(Market::Build(definition)));
  const AccountId trader("A");
  const AccountId bidder("B");
  Deposit(book, trader, "30000000");
  Deposit(book, bidder, "900000000");
  const TempFolder folder;
  BookRows rows = Must(ReadBook({.trades = folder.Write("t.csv", kTrades)}));
  for (const Row<Trade>& row : rows.trades)
    rows.orders.push_back({"", {bidder, OrderId(row.command.id.text()), row.command.deal}});
  Must(book.Load(rows));
  REQUIRE(book.GetStatus().open_orders == 7);

  std::set<std::string> paid;
  int days = 0;
  for (const Date day : Must(ObservationDates(definition.data, Day("2022-02-25")))) {
    if (day <= definition.data.as_of) continue;
    CAPTURE(day);
    const Positions before = Must(book.ListPositions(trader));
    const Statement statement = Must(book.RunClearing({.as_of = day})).statements.at(0);
    CHECK(statement.limit.parts.value.ToDouble() -
              ValueBeforeTransfer(BookView(book).market(), before, statement) ==
          Approx(0).margin(0.002));
    CheckAddsUp(before, statement, Must(book.ListPositions(trader)));
    CHECK(EqualsRebuild(book, trader));
    CHECK(EqualsRebuild(book, bidder));
    for (const StatementLine& line : statement.lines) {
      if (line.kind != Payout::kVariationMargin)
        paid.insert(line.trade.text() + " " + std::string(NameOf(line.kind)));
      if (line.kind == Payout::kExercise) CHECK(line.amount == Number("54644000"));  // at 86.9288
    }
    ++days;
  }
  CHECK(days > 60);
  CHECK(paid == std::set<std::string>{"basis cash_flow", "cross cash_flow", "exercised exercise",
                                      "exercised premium", "forward cash_flow", "lapsed premium",
                                      "overnight cash_flow", "payment cash_flow", "swap cash_flow",
                                      "term cash_flow"});
  CHECK(book.GetStatus().trades == 3);
  CHECK(book.GetStatus().open_orders == 0);
}

}  // namespace
}  // namespace plimsoll
