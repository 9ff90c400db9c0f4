#include "plimsoll/engine/input/market/listed_files.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

// DEC costs 500 and needs twice its limit of 20. Each point of it is worth 3, so that is 120.
MarketChange DecemberListing(
    const std::string& option = "C480,DEC,call,480,2024-03-19,margined,0") {
  const TempFolder folder;
  MarketChange change{RequestId("list")};
  std::vector<std::string> notes;
  Must(ReadListings(
      {folder.Write("futures.csv",
                    "instrument,underlying,expiry,settlement_price,limit,tick,tick_value\n"
                    "DEC,W,2024-12-19,500,20,1,3\n"),
       folder.Write("options.csv",
                    "instrument,future,type,strike,expiry,style,volatility\n" + option + "\n")},
      change, notes));
  return change;
}

TEST_CASE_METHOD(MirroredExchange,
                 "a new listing keeps its live price through files that lack it") {
  const auto files = std::make_shared<MarketDefinition>(BookView(book).market()->definition());
  Fund("1000");
  Hold(first, Contracts("JUN", 1));
  Tick({{"listed.JUN", 990}});
  Must(book.UpdateMarket(DecemberListing()));
  CHECK(Must(book.UpdateMarket(DecemberListing())).repeated);
  Hold(second, Contracts("DEC", 2));
  CHECK(Limit() == Amount("650"));  // JUN takes 100 + 10, and DEC 2 x 120.
  Tick({{"listed.DEC", 495}});
  CHECK(Limit() == Amount("620"));
  Must(book.UpdateMarket({NewId()}, files));
  CHECK(Limit() == Amount("620"));
  copies.Check();

  Hold(second, Contracts("C480", 1, "15"));
  Clear("2024-03-18", {{"listed.DEC", 490}});
  CHECK(BalanceOf(book, account) == Decimal(1'000 - 10 - (2 * 30) - 15));
  // The option is exercised at 480, on a future that still costs 490, so nothing more is paid.
  for (const char* day : {"2024-03-19", "2024-03-20"}) {
    Must(book.RunClearing({NewId(), Day(day)}, files));
    CHECK(BalanceOf(book, account) == Decimal(915));
    CHECK(Must(book.ListPositions(second)).listed ==
          std::vector<Positions::Listed>{{second, "DEC", Decimal(3), Decimal(490)}});
    copies.Check();
  }
}

TEST_CASE_METHOD(PaperExchange, "a bad listing names its instrument, and lists nothing") {
  for (const auto& [option, error] :
       {std::pair{"JUN,DEC,call,480,2024-03-19,margined,0", "'JUN': instrument: is listed already"},
        {"C,DEX,call,480,2024-03-19,margined,0", "option 'C': future: "},
        {"C,DEC,call,480,2024-03-14,margined,0", "expiry: must not be before"},
        {"C,JUN,call,480,2024-06-21,margined,0", "is after that of its future"},
        {"C,DEC,call,480,2024-03-19,margined,", "volatility: is missing"}})
    CHECK_THAT(ErrorOf(book.UpdateMarket(DecemberListing(option))), Contains(error));
  CHECK(book.GetStatus().market_version == 1);
  CHECK_THROWS_WITH(DecemberListing("C,DEC,cal,480,2024-03-19,margined,0"),
                    Contains("options.csv, row 2: type: "));
  Must(book.UpdateMarket(DecemberListing()));
  CHECK_THAT(ErrorOf(book.UpdateMarket(DecemberListing("P,DEC,put,480,2024-03-19,margined,0"))),
             Contains("differs"));
}

}  // namespace
}  // namespace plimsoll
