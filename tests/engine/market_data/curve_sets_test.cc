// Curves that are bootstrapped together, from quotes that name a convention.

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr std::string_view kCurveSet = R"(as_of = 2026-01-29
base_currency = "RUB"
hypothetical.scenario.s = { fx = "+1%", curve = "+1bp" }
fx.USD.value = 80
calendar.NY.base = "Fedwire"
currency.RUB = { discount = "RUB", discount_under_csa.USD = "RUB-USD" }
currency.USD = { discount = "USD-RUB", discount_under_csa.USD = "USD", calendar = "NY" }
[index]
RUONIA = { currency = "RUB", curve = "RUB", tenor = "ON", day_count = "ACT/ACT" }
KEY = { currency = "RUB", curve = "KEY", tenor = "ON", day_count = "ACT/ACT", averaging = "arithmetic" }
TERM = { currency = "RUB", curve = "TERM", tenor = "3M", day_count = "ACT/365F", fixing_days = 1, fixings = { 2026-01-29 = 17 } }
SOFR = { currency = "USD", curve = "USD", tenor = "ON", day_count = "ACT/360" }
[convention]
OIS = { product = "irs", currency = "RUB", index = "RUONIA", start_days = 1, payment_lag = 1 }
KEY = { product = "irs", currency = "RUB", index = "KEY", start_days = 1, frequency = "3M", fixed_frequency = "1Y", stub = "long_last" }
FRA = { product = "fra", currency = "RUB", index = "TERM", start_days = 1 }
BASIS = { product = "basis", currency = "RUB", index = "TERM", other_index = "RUONIA", start_days = 1, roll = "eom" }
SOFR = { product = "irs", currency = "USD", index = "SOFR", start_days = 2, day_count = "ACT/360", csa = "USD" }
POINTS = { product = "fx_swap", currency = "USD", start_days = 1 }
FIXED-XCCY = { product = "xccy", currency = "RUB", other_currency = "USD", other_index = "SOFR", start_days = 2, other_frequency = "3M" }
FLOAT-XCCY = { product = "xccy", currency = "USD", index = "SOFR", other_index = "TERM", start_days = 2, calendar = "NY" }
[curve]
USD-RUB.instruments = [{ convention = "POINTS", values = { 1D = 0.03, 6M = 4.9 } }, { convention = "FLOAT-XCCY", values = { 2Y = -0.6 } }]
RUB-USD.instruments = [{ convention = "POINTS", csa = "USD", values = { 3M = 2.6 } }, { convention = "FIXED-XCCY", csa = "USD", values = { 1Y = 15.7, 3Y = 15 } }]
TERM = { interpolation = "log_linear", instruments = [{ convention = "FRA", values = { 6M = 15.4 } }, { convention = "BASIS", values = { 1Y = -0.3, 4Y = -0.2 } }] }
KEY.instruments = [{ convention = "KEY", values = { 6M = 15.3, 30M = 14.2 } }]
USD.instruments = [{ convention = "SOFR", values = { 1M = 3.7, 5Y = 3.5 } }]
RUB = { interpolation = "log_linear", instruments = [{ convention = "OIS", file = "quotes.csv", where_like.name = "OIS * ruonia", tenor_column = "term", column = "quote", scale = 100 }] }
)";

struct CurveSet {
  CurveSet() {
    folder.Write("quotes.csv", R"(name,term,quote,date
OIS 1M RUONIA,1M,0.158,2026-01-29
OIS 1M RUSFAR,1M,0.9,2026-01-29
OIS 2Y RUONIA,2Y,0.142,2026-01-29
OIS 5Y RUONIA,5Y,0.143,2026-01-29
)");
  }

  absl::StatusOr<std::shared_ptr<const Market>> Load(std::string_view from = "",
                                                     std::string_view to = "") const {
    std::string text(kCurveSet);
    text.replace(text.find(from), from.size(), to);
    return LoadMarket(folder.Write("m.toml", text));
  }

  TempFolder folder;
};

// Returns the value of a million of the deal that a quote is for. The pricer of deals shares no
// formula with the bootstrap. A par deal on the spot date gives an exchange's opening rate.
double ValueAtQuote(Book& book, const std::string& convention, const std::string& csa,
                    const char* tenor, const char* quote) {
  const auto book_it = [&](Deal deal) {
    const AccountId account(fmt::format("A{}", book.GetStatus().accounts));
    Must(book.OpenAccount(account));
    deal.notional = Decimal(1'000'000);
    deal.csa = csa;
    Must(book.BookTrade({account, TradeId("t"), deal}));
    return Must(book.ListPositions(account)).trades.front();
  };
  const auto dollar_in = [&](int days) {
    return std::get<Decimal>(Must(book_it({.product = Product::kFxForward,
                                           .side = Side::kBuy,
                                           .currency = "USD",
                                           .end = Tenor::BusinessDays(days),
                                           .price = Par()})
                                      .deal.price));
  };
  Deal deal{.side = Side::kPay, .end = Must(Tenor::Parse(tenor)), .convention = convention};
  if (convention == "POINTS") {
    deal.side = Side::kBuy;
    deal.price = dollar_in(1);
    deal.far_price = dollar_in(1) + Number(quote);
  } else if (convention == "BASIS" || convention == "FLOAT-XCCY") {
    deal.spread = Number(quote);
  } else {
    deal.rate = Number(quote);
  }
  if (convention == "FRA") std::swap(deal.start, deal.end);
  if (convention == "FIXED-XCCY")
    deal.other_notional = Decimal::FromDouble(1e6 / dollar_in(2).ToDouble());
  if (convention == "FLOAT-XCCY") deal.other_notional = Multiply(Decimal(1'000'000), dollar_in(2));
  return book_it(deal).value.ToDouble();
}

TEST_CASE_METHOD(CurveSet, "a deal at any quote is worth nothing, also after an update") {
  Book book(Must(Load()));
  for (const char* two_years : {"14.2", "14.9"}) {
    for (const auto& [convention, csa, tenor, quote] :
         std::vector<std::array<const char*, 4>>{{"OIS", "RUB", "1M", "15.8"},
                                                 {"OIS", "RUB", "2Y", two_years},
                                                 {"OIS", "RUB", "5Y", "14.3"},
                                                 {"KEY", "RUB", "6M", "15.3"},
                                                 {"KEY", "RUB", "30M", "14.2"},
                                                 {"FRA", "RUB", "3M", "15.4"},
                                                 {"BASIS", "RUB", "1Y", "-0.3"},
                                                 {"BASIS", "RUB", "4Y", "-0.2"},
                                                 {"SOFR", "USD", "5Y", "3.5"},
                                                 {"POINTS", "RUB", "1D", "0.03"},
                                                 {"POINTS", "RUB", "6M", "4.9"},
                                                 {"POINTS", "USD", "3M", "2.6"},
                                                 {"FIXED-XCCY", "USD", "3Y", "15"},
                                                 {"FLOAT-XCCY", "RUB", "2Y", "-0.6"}}) {
      CAPTURE(convention, csa, tenor);
      CHECK(ValueAtQuote(book, convention, csa, tenor, quote) == Approx(0).margin(1e-3));
    }
    CHECK(ValueAtQuote(book, "KEY", "RUB", "30M", "14.21") < -100);
    Must(book.UpdateMarket({.id = RequestId("u"), .values = {{"curve.RUB.2Y", Number("14.9")}}}));
  }
}

TEST_CASE_METHOD(CurveSet, "a quote that shares its day with a shorter one shows its error") {
  // From Friday the 30th, both two and three days end on Monday. They are tens of basis points
  // apart.
  const auto market = Must(Load("1D = 0.03", "2D = 0.03, 3D = 0.033"));
  const MarketData& data = market->data();
  const std::vector<RepricedQuote> quotes =
      Must(RepriceQuotes(data, data.curves[Must(FindByName(data.curves, "USD-RUB", ""))],
                         TodaysCurvesAndRates(data, market->scenarios().TodaysLevels())));
  CHECK(quotes.at(1).instrument == "3D POINTS");
  CHECK(quotes.at(1).quote == Approx(0.033));
  CHECK(quotes.at(1).implied == Approx(0.03));
}

TEST_CASE_METHOD(CurveSet,
                 "short swaps with a payment lag give a curve as smooth as their quotes") {
  const auto market = Must(Load("scale = 100 }",
                                "scale = 100 }, { convention = 'OIS', values = { 4D = 15.8, "
                                "5D = 15.81, 6D = 15.8, 1W = 15.81 } }"));
  const MarketData& data = market->data();
  const CurvesAndRates today = TodaysCurvesAndRates(data, market->scenarios().TodaysLevels());
  const ZeroCurve& curve = today.curves[Must(FindByName(data.curves, "RUB", ""))];
  for (int days = 1; days < 14; ++days)
    CHECK(curve.Rate(data.as_of + days) == Approx(0.1578).margin(5e-4));
}

TEST_CASE_METHOD(CurveSet, "a cycle, or quotes that no curve fits, name the instrument") {
  const auto [from, to, message] = GENERATE(table<const char*, const char*, const char*>({
      {"30M = 14.2", "30M = 900",
       "curve.KEY.30M: on 2026-01-29 no zero rate from -50% to 200% gives the quote 900 of the 30M "
       "KEY"},
      {"scale = 100 }", "scale = 100 }, { convention = 'KEY', values.9Y = 14 }",
       "the 9Y KEY of curve.RUB needs curve.KEY"},
      {"\"FIXED-XCCY\", csa = \"USD\"", "'FIXED-XCCY'",
       "FIXED-XCCY with the CSA currency RUB is priced on RUB and USD and USD-RUB, and not on this "
       "curve"},
      {"1D = 0.03", "2D = 0.03, 3D = 0.05",
       "the 2D POINTS and the 3D POINTS both end on 2026-02-02, and no zero rate fits both"},
      {"6M = 15.4", "1Y = 15.4", "quotes 1Y, as an earlier table does"},
      {"6M = 15.4", "2M = 15.4", "one of 3M cannot end after 2M"},
      {"convention = \"KEY\"", "convention = 'KEYS'", "the market has no convention 'KEYS'"},
      {"KEY.instruments", "KEY.quotes = {}\nKEY.instruments", "either these or `quotes`"},
  }));
  CHECK_THAT(ErrorOf(Load(from, to)), Contains(message));
}

}  // namespace
}  // namespace plimsoll
