#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/engine/markets/priced_deal.h"
#include "plimsoll/tests/support/paper_files.h"

namespace plimsoll {
namespace {

constexpr const char* kConventionTables = R"(
hypothetical.scenario.rates.curve = "+100bp"
calendar.OWN.holidays = []
[convention]
SWAP = { product = "irs", currency = "rub", index = "FLAT3M", start_days = 2, fixed_frequency = "1Y", day_count = "30/360", payment_lag = 1, calendar = "OWN" }
FRA = { product = "fra", currency = "RUB", index = "FLAT3M", start_days = 2 }
ROLL = { product = "fx_swap", currency = "USD", start_days = 1, tenors = ["5W"] }
XCCY = { product = "xccy", currency = "USD", other_index = "FLAT3M", start_days = 2 }
)";

constexpr const char* kShortOrder = "convention=SWAP,side=pay,notional=1000000,end=5Y,rate=1";

struct ConventionBook : PaperFiles {
  ConventionBook() { Open(kConventionTables); }

  absl::StatusOr<TradeResult> BookAs(const std::string& id, std::string_view terms) {
    return book->BookTrade({account, TradeId(id), Must(ParseDeal(terms))});
  }
  std::string TermsOf(std::string_view terms) {
    Must(BookAs("t", terms));
    return ToString(Must(book->ListPositions(account)).trades.at(0).deal);
  }
};

TEST_CASE_METHOD(ConventionBook, "a convention supplies the terms, and dates count from its spot") {
  const auto [given, expected] = GENERATE(table<const char*, const char*>({
      {kShortOrder,
       "product=irs side=pay currency=RUB notional=1000000 start=2024-03-19 end=2029-03-19 rate=1 "
       "index=FLAT3M day_count=30/360 fixed_frequency=1Y payment_lag=1 calendar=OWN "
       "convention=SWAP"},
      {"convention=SWAP,side=pay,notional=1,start=1Y,end=1Y,rate=1",
       "start=2025-03-19 end=2026-03-19"},
      {"convention=SWAP,side=pay,notional=1,start=1BD,end=1Y,rate=1",
       "start=2024-03-18 end=2025-03-18"},
      {"convention=fra,side=pay,notional=1,start=3M,rate=1", "start=2024-06-19 end=2024-09-19"},
      {"convention=ROLL,side=buy,notional=1,end=1W,price=100,far_price=101",
       "start=2024-03-18 end=2024-03-25"},
  }));
  CHECK_THAT(TermsOf(given), Contains(expected));
}

TEST_CASE_METHOD(ConventionBook, "a field may repeat its convention, and may not contradict it") {
  const auto [more, message] = GENERATE(table<const char*, const char*>({
      {"currency=rub,payment_lag=1,spread=0.1", "(no error)"},
      {"payment_lag=0", "payment_lag: is '0', but the convention SWAP has '1'"},
      {"product=fra", "product: is 'fra', but the convention SWAP has 'irs'"},
      {"day_count=ACT/360", "day_count: is 'ACT/360', but the convention SWAP has '30/360'"},
      {"price=1", "price: irs does not take it"},
  }));
  const absl::StatusOr<TradeResult> booked = BookAs("t", fmt::format("{},{}", kShortOrder, more));
  CHECK(ErrorOf(booked) == message);
  CHECK(book->GetStatus().trades == (booked.ok() ? 1 : 0));
  CHECK_THAT(ErrorOf(BookAs("u", "convention=SWOP,side=pay")),
             Contains("convention: the market has no convention 'SWOP'"));
}

TEST_CASE_METHOD(ConventionBook,
                 "a deal keeps its terms, and its retry, when its convention goes") {
  const std::string terms = TermsOf(kShortOrder);
  const Order order{account, OrderId("o"), Must(ParseDeal(kShortOrder))};
  REQUIRE(Must(book->PlaceOrder(order)).accepted);
  const LimitParts before = Must(book->GetLimit(account)).parts;
  Edit("SWAP = ", "RENAMED = ");
  Must(book->UpdateMarket(Change(), Files()));
  CHECK(Must(book->GetLimit(account)).parts == before);
  CHECK(Must(BookAs("t", kShortOrder)).repeated);
  CHECK(Must(book->PlaceOrder(order)).repeated);
  CHECK_THAT(ErrorOf(BookAs("t", fmt::format("{},payment_lag=1", kShortOrder))),
             Contains("payment_lag: differs"));
  Must(book->FillOrder({account, TradeId("u"), OrderId("o"), Decimal(1'000'000)}));
  CHECK(ToString(Must(book->ListPositions(account)).trades.at(1).deal) == terms);
}

TEST_CASE_METHOD(ConventionBook,
                 "a side under a convention matches one that spells its terms out") {
  Must(BookAs("short", kShortOrder));
  Must(BookAs(
      "long",
      "product=irs,side=receive,currency=RUB,notional=1000000,start=2BD,end=5Y,rate=1,index=FLAT3M,"
      "frequency=3M,fixed_frequency=12M,day_count=30/360,payment_lag=1,stub=short_first"));
  CHECK(book->Reconcile().unmatched.empty());
  Must(BookAs("other", fmt::format("{},stub=long_last", kShortOrder)));
  CHECK(book->Reconcile().unmatched.size() == 1);
}

TEST_CASE_METHOD(ConventionBook, "orders of a convention's tenors are ready in advance") {
  const auto [terms, ready] = GENERATE(table<const char*, bool>({
      {kShortOrder, true},
      {"convention=SWAP,side=pay,notional=1,end=6Y,rate=1", false},
      {"convention=FRA,side=receive,notional=1,start=6M,rate=par", true},
      {"convention=ROLL,side=sell,notional=1,end=5W,price=100,far_price=101", true},
      {"convention=XCCY,side=receive,notional=1,other_notional=100,end=2Y,rate=3", true},
  }));
  const std::shared_ptr<const Market> market = BookView(*book).market();
  const Market::WorkspaceLease workspace = market->LeaseWorkspace();
  const Deal given = Must(ParseDeal(terms));
  const Priced priced = Must(market->otc().pricer().PriceNew(
      *Must(Complete(*market, given, *workspace)).deal, workspace->pricing));
  const Blend blend = Must(priced.instrument.At(Decimal(1), Decimal(1))).changes;
  REQUIRE(blend.count > 0);
  CHECK(std::ranges::all_of(blend.used(), [](auto term) { return term.sketch != nullptr; }) ==
        ready);
}

TEST_CASE_METHOD(ConventionBook, "the largest size keeps a convention's two notionals in step") {
  const LargestSize found = Must(FindLargestSize(
      *book,
      {account, Must(ParseDeal(
                    "convention=XCCY,side=receive,notional=1,other_notional=100,end=2Y,rate=3"))}));
  REQUIRE(found.size > Decimal(1));
  CHECK(found.other_notional == Multiply(found.size, Decimal(100)));
}

TEST_CASE("a convention that no deal could have is a fault of the market file") {
  const auto [terms, message] = GENERATE(table<const char*, const char*>({
      {"product = 'irs', currency = 'RUB'", "convention.X: index: irs needs it"},
      {"product = 'irs', currency = 'USD', index = 'FLAT3M'",
       "convention.X: index: FLAT3M is in RUB, not USD"},
      {"product = 'fx_swap', currency = 'USD', stub = 'long_first'",
       "convention.X: stub: fx_swap does not take it"},
      {"product = 'listed', currency = 'RUB'", "convention.X.product: must be irs, fra"},
      {"product = 'fra', index = 'FLAT3M'", "convention.X.currency: is missing"},
  }));
  const std::string error =
      ErrorOf(BuildMarket(fmt::format("{}convention.X = {{ {} }}", kPaperMarket, terms)));
  CHECK_THAT(error, Contains(message));
}

}  // namespace
}  // namespace plimsoll
