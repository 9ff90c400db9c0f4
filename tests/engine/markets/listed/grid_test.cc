#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

PaperListing ListingWith(const std::string& futures, const std::string& options) {
  PaperListing listing;
  listing.futures += futures;
  listing.options += options;
  return listing;
}

BaseMargin BaseMarginOf(const std::string& name, const PaperListing& listing = {}) {
  for (const BaseMargin& margin : Book(PaperMarket(listing.Toml())).GetBaseMargins().instruments) {
    if (margin.instrument == name) return margin;
  }
  throw std::runtime_error(name + " has no base margin");
}

std::string FaultOf(const PaperListing& listing) {
  return ErrorOf(BuildMarket(std::string(kPaperMarket) + listing.Toml()));
}

TEST_CASE("a short option that the grid does not reach still needs the minimum") {
  std::string toml = ListingWith("", "FAR,JUN,call,2000,2024-06-20,margined,0\n").Toml();
  PaperBook paper(toml.insert(toml.find("price_points"), "short_option_minimum = 5\n"));
  paper.Fund("1000");
  // Each needs 5% of JUN's 100. A bid does not count until it fills.
  CHECK(Must(paper.Trade("t", Contracts("FAR", -3))).limit == Amount("985"));
  CHECK(Must(paper.Place("offer", Contracts("FAR", -2))).limit_after == Amount("975"));
  CHECK(Must(paper.Place("bid", Contracts("FAR", 1))).limit_after == Amount("975"));
  CHECK(Must(paper.Fill("f", "bid", "1")).limit == Amount("980"));
  // It is a floor, and no charge on top.
  CHECK(Must(paper.Trade("future", Contracts("JUN", 1))).limit == Amount("900"));
}

TEST_CASE("a future needs twice its limit in money, and an add-on enlarges that") {
  CHECK(BaseMarginOf("JUN") ==
        BaseMargin{
            "JUN", Amount("100"), Amount("100"), {}, Decimal(1000), Decimal(950), Decimal(1050)});
  CHECK(BaseMarginOf("MAR").sell == Amount("40"));
  CHECK(BaseMarginOf("FX", ListingWith("FX,Z,2024-06-20,80,4,0.01,7,,,5\n", "")).buy ==
        Amount("5880"));
}

TEST_CASE("an option's base margins are those of its intrinsic values") {
  // At 900 to 1100 the call is worth 0, 0, 50, 100 and 150, and is 50 today.
  const BaseMargin call = BaseMarginOf("C950");
  CHECK(call.buy == Amount("50"));
  CHECK(call.sell == Amount("100"));
  CHECK(call.synthetic == Amount("50"));
  const BaseMargin put = BaseMarginOf("P950");
  CHECK(put.buy == Money());
  CHECK(put.sell == Amount("50"));
  CHECK(put.synthetic == Amount("100"));
}

TEST_CASE("with no volatility or no time left an option is worth what exercise gives") {
  const std::string model = GENERATE("black", "bachelier");
  const PaperListing listing = ListingWith(
      "F,Z,2024-06-20,110,5,1,1,," + model + ",\n",
      "STILL,F,call,100,2024-06-20,margined,0\nLAST,F,call,110,2024-03-15,margined,30\n");
  CHECK(BaseMarginOf("STILL", listing).settlement_price == Decimal(10));
  CHECK(BaseMarginOf("LAST", listing).settlement_price == Decimal());
  CHECK(BaseMarginOf("LAST", listing).sell == Amount("10"));
}

TEST_CASE("a future at a negative price has a positive margin, and its options have values") {
  const std::string model = GENERATE("black", "bachelier");
  const PaperListing listing = ListingWith("NEG,Z,2025-03-15,-37,5,1,1,20," + model + ",\n",
                                           "PUT,NEG,put,-37,2025-03-15,margined,10\n");
  CHECK(BaseMarginOf("NEG", listing).buy == Amount("10"));
  CHECK(BaseMarginOf("NEG", listing).sell == Amount("10"));
  // At the money under Bachelier it is volatility x sqrt(t / 2 pi).
  CHECK(BaseMarginOf("PUT", listing).settlement_price.ToDouble() ==
        Approx(model == "black" ? 0 : 3.989423).margin(1e-4));
  PaperBook paper(listing.Toml());
  CHECK(Must(paper.Trade("t", Contracts("NEG", 2, "-35"))).limit == Amount("-24"));
}

TEST_CASE("Black's value at the money is the known one") {
  // 1000 x (2 N(0.1) - 1), for 20% over a year.
  const PaperListing listing =
      ListingWith("F,Z,2025-03-15,1000,50,1,1,,,\n", "ATM,F,call,1000,2025-03-15,margined,20\n");
  CHECK(BaseMarginOf("ATM", listing).settlement_price.ToDouble() == Approx(79.655675).margin(1e-4));
}

TEST_CASE("a bad future is named by file, row and field") {
  const auto [row, message] = GENERATE(table<std::string, std::string>({
      {"F,Z,2024-06-20,100,5,0,1,,,", "tick: must be positive"},
      {"F,Z,2024-06-20,100,5,1,-1,,,", "tick_value: must be positive"},
      {"F,Z,2024-06-20,100,4.99,1,1,10,,", "limit: 4.99 is below 5"},
      {"F,Z,2024-06-20,,5,1,1,,,", "settlement_price: is missing"},
      {"F,Z,2024-06-20,100,5,1,1,,blak,", "model: 'blak' is unknown"},
      {"JUN,Z,2024-06-20,100,5,1,1,,,", "instrument: 'JUN' is listed twice"},
  }));
  CHECK_THAT(FaultOf(ListingWith(row + "\n", "")), Contains("futures.csv, row 5: " + message));
}

TEST_CASE("a bad option is named by file, row and field") {
  const auto [row, message] = GENERATE(table<std::string, std::string>({
      {"O,JUL,call,1,2024-06-20,margined,20", "future: the market has no future 'JUL'"},
      {"O,C950,call,1,2024-03-18,margined,20", "future: the market has no future 'C950'"},
      {"O,JUN,call,1,2024-06-21,margined,20", "expiry: 2024-06-21 is after that of its future"},
      {"O,JUN,call,1,2024-06-20,margined,-1", "volatility: must not be negative"},
      {"O,JUN,call,1,2024-06-20,margined,", "volatility: is missing"},
  }));
  CHECK_THAT(FaultOf(ListingWith("", row + "\n")), Contains("options.csv, row 4: " + message));
}

TEST_CASE("a commodity's risk rates must not fall from level to level") {
  CHECK_THAT(FaultOf({.margin_rates = "[0.2, 0.1, 0.3]"}),
             Contains("margin_rates") && Contains("out of order"));
}

}  // namespace
}  // namespace plimsoll
