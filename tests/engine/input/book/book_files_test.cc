#include "plimsoll/engine/input/book_files.h"

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

absl::StatusOr<BookRows> Trades(std::string_view bytes) {
  const TempFolder folder;
  return ReadBook({.trades = folder.Write("t.csv", bytes)});
}

TEST_CASE("a book reads the same however it was saved") {
  const BookRows clean =
      Must(Trades("id,account,product,side,currency,notional,rate,index,end,day_count\n"
                  "007,A,irs,pay,RUB,1500000,8.5,X,2025-03-14,ACT/360\n"));
  const BookRows saved = Must(
      Trades("Trades of March\r\n\r\nID;Account;Product;Side;Currency;Notional;Rate;Index;End;Day "
             "Count;Price;Remarks;\r\n"
             "007; A ;IRS;Pay;RUB;1 500 000,00;8,5%;X;14.03.2025;act/360;-;ok;\r\nTotal;;;;;1 500 "
             "000\r\n;;;\r\nExported by "
             "the desk\r\n"));
  REQUIRE(saved.trades.size() == 1);
  CHECK(saved.trades[0].command.id == TradeId("007"));
  CHECK(saved.trades[0].command.account == AccountId("A"));
  CHECK(FirstDifference(saved.trades[0].command.deal, clean.trades[0].command.deal).empty());
}

TEST_CASE("every bad row of a book is reported with its file, row and field") {
  CHECK_THAT(
      ErrorOf(Trades("id,account,product,side,currency,notional,price,end\n"
                     "1,A,fx_foward,buy,USD,1,100,1M\n"
                     "2,A,fx_forward,buy,USD,-1,100,1M\n\n"
                     "3,,fx_forward,buy,USD,1,100,1M\n"
                     "4,A,fx_forward,buy,USD,nan,100,soon\n"
                     "5,A,fx_forward,buy,USD,1e30,100,1M\n"
                     "6,A,fx_forward,buy,USD,1,5%,1M\n")),
      Contains("t.csv, row 2: product: 'fx_foward' is unknown; did you mean 'fx_forward'?") &&
          Contains("row 3: notional: must be positive") && Contains("row 5: account: is missing") &&
          Contains("row 6: notional: 'nan' is not a number") && Contains("row 6: end: 'soon'") &&
          Contains("row 7: notional: '1e30' is too large") && Contains("row 8: price: '5%'"));
  CHECK_THAT(ErrorOf(Trades("id,account,spraed\n")),
             Contains("row 1: the column 'spraed' is unknown; did you mean 'spread'?"));
  CHECK_THAT(ErrorOf(Trades("id,account,ID\n")), Contains("twice"));
  CHECK_THAT(ErrorOf(Trades("id,account,notional,margin\n1,A,1,000,\n")),
             Contains("row 2: has 5 cells"));
}

}  // namespace
}  // namespace plimsoll
