// Bonds as collateral, on the paper market. Its curve is at zero, so a bond's spread is its yield.

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_files.h"

namespace plimsoll {
namespace {

// ZERO pays 1,000 in 365 days. SHORT pays 2.80 on 2024-03-18 and, with its face, on 2024-04-01.
constexpr const char* kZeroRow = "ZERO,RUB,1000,0,1Y,2025-03-15,80,10,FLAT\n";
constexpr const char* kShortRow = "SHORT,USD,1000,7.3,14D,2024-04-01,100,0,FLAT\n";

struct BondBook : PaperFiles {
  BondBook() {
    List(std::string(kZeroRow) + kShortRow);
    Open(R"(bonds.file = "bonds.csv"
hypothetical.scenario.rates.curve = "+100bp"
concentration = [{ factor = "curve", levels = [{ above = 0, rate = 2 }] }]
controls.largest_move.bond = "20%"
)");
  }

  void List(std::string_view rows) const {
    folder.Write(
        "bonds.csv",
        fmt::format("instrument,currency,face,coupon,period,maturity,price,haircut,curve\n{}",
                    rows));
  }
  double PriceOfZero() const { return BookView(*book).market()->otc().bonds().at(0).price; }
  absl::StatusOr<CollateralResult> Move(const char* asset, int amount) {
    return book->MoveCollateral({account, Change().id, asset, Decimal(amount)});
  }
};

TEST_CASE_METHOD(BondBook, "a bond counts after its haircut, in scenarios, add-ons and inquiries") {
  Deposit(*book, AccountId("B"), "1000", "zero");
  const LimitParts parts = Must(book->GetLimit(AccountId("B"))).parts;
  CHECK(parts.value == Amount("720000"));
  CHECK(Must(parts.hypothetical).ToDouble() == Approx(720'000 / 1.01).epsilon(1e-9));
  CHECK(parts.concentration.ToDouble() == Approx(2 * (720'000 - (720'000 / 1.0001))).epsilon(1e-5));

  const Explanation explained = Must(ExplainLimit(*book, {AccountId("B")}));
  CHECK(explained.contributions.at(0).name == "ZERO");
  CHECK(explained.contributions.at(0).concentration == parts.concentration);
  const auto loss = [&](const std::map<std::string, std::string>& shifts) {
    return Must(RunStress(*book, {AccountId("B"), shifts})).codes.at(0).loss.ToDouble();
  };
  CHECK(loss({{"curve", "+2000bp"}}) == Approx(120'000));
  CHECK(loss({{"curve", "+2000bp"}, {"bond", "-1%"}, {"bond.ZERO", "-50%"}}) == Approx(420'000));
}

TEST_CASE_METHOD(BondBook, "a bond's spread stands until a new price is given") {
  const double pulled_to_par = 100 * std::pow(0.8, 355.0 / 365);
  Clear("2024-03-25");
  CHECK(PriceOfZero() == Approx(pulled_to_par));
  SECTION("the same files give no new price") {
    Must(book->UpdateMarket(Change({{"curve.FLAT.1Y", "1"}}), Files("2024-03-25")));
    CHECK(PriceOfZero() == Approx(pulled_to_par / std::pow(1.01, 355.0 / 365)));
  }
  SECTION("a price that is set is new, even if it is the old number") {
    Must(book->UpdateMarket(Change({{"bond.ZERO", "80"}})));
    CHECK(PriceOfZero() == 80);
  }
  SECTION("a price that was set outlasts the old files, and gives way to changed ones") {
    Must(book->UpdateMarket(Change({{"bond.ZERO", "90"}})));
    Clear("2024-03-26", {}, true);
    CHECK(PriceOfZero() == Approx(100 * std::pow(0.9, 354.0 / 355)));
    List(std::string("ZERO,RUB,1000,0,1Y,2025-03-15,90,10,FLAT\n") + kShortRow);
    Clear("2024-03-27", {}, true);
    CHECK(PriceOfZero() == 90);
  }
  SECTION("resetting the values takes the files' price again") {
    MarketChange change = Change();
    change.reset_values = true;
    Must(book->UpdateMarket(change));
    CHECK(PriceOfZero() == 80);
  }
}

TEST_CASE_METHOD(BondBook, "a bond's price is checked, warned of and held to the controls") {
  const auto set = [&](const char* price) {
    return book->UpdateMarket(Change({{"bond.ZERO", price}}));
  };
  CHECK_THAT(ErrorOf(set("800")), Contains("ZERO: must be a percentage of the face"));
  CHECK_THAT(ErrorOf(set("60")), Contains("bond.ZERO moves from 80 to 60; largest_move is 20%"));
  CHECK(PriceOfZero() == 80);
  CHECK_THAT(Must(set("70")).warnings.at(0), Contains("beyond its haircut and worst scenario"));
}

TEST_CASE_METHOD(BondBook, "the clearing pays each coupon once, and redeems the bond") {
  Must(Move("SHORT", 10));
  CHECK(Clear("2024-03-15").empty());
  CHECK(Clear("2024-03-19") == "2024-03-18 coupon 28 USD; ");
  CHECK(Clear("2024-03-19").empty());
  Must(Move("SHORT", -5));
  // The files may still list the bond, with or without a price, or may have dropped it.
  const std::string row =
      GENERATE(as<std::string>{}, kShortRow, "SHORT,USD,1000,7.3,14D,2024-04-01,,0,FLAT\n", "");
  List(kZeroRow + row);
  CHECK(
      Clear("2024-04-01", {{"bond.SHORT", "100"}}, GENERATE(false, true)) ==
      "2024-04-01 coupon 14 USD; 2024-04-01 redemption 5000 USD; 2024-04-01 redemption -5 SHORT; ");
  CHECK(Clear("2024-04-02", {}, true).empty());
  CHECK(ErrorOf(Move("SHORT", 1)) == "asset: 'SHORT' matured on 2024-04-01");
  CHECK(EqualsRebuild(*book, account));
  for (const Reconciliation::Asset& asset : book->Reconcile().assets) {
    CHECK(asset.clearing == Decimal());
    if (asset.asset == "USD") CHECK(asset.outside == Decimal(-5'042));
    if (asset.asset == "SHORT") CHECK(asset.outside == Decimal());
  }
}

TEST_CASE_METHOD(BondBook, "files cannot take a held bond away, or end it in the past") {
  Must(Move("SHORT", 10));
  List(kZeroRow);
  CHECK_THAT(ErrorOf(TryToClear("2024-03-18", {}, true)), Contains("'SHORT'"));
  List(std::string(kZeroRow) + "SHORT,USD,1000,7.3,14D,2024-03-14,100,0,FLAT\n");
  CHECK_THAT(ErrorOf(TryToClear("2024-03-18", {}, true)),
             Contains("row 3: maturity: 'SHORT' matured on 2024-03-14"));
  CHECK(book->GetStatus().as_of == Day("2024-03-15"));
}

TEST_CASE_METHOD(BondBook, "corrected terms keep the running price, and not an old one") {
  Must(book->UpdateMarket(Change({{"bond.ZERO", "90"}})));
  Clear("2024-03-25");
  const double pulled_to_par = 100 * std::pow(0.9, 355.0 / 365);
  List(std::string("ZERO,RUB,1000,0,1Y,2025-03-25,80,10,FLAT\n") + kShortRow);
  CHECK_THAT(Must(book->UpdateMarket(Change(), Files("2024-03-25"))).warnings.at(0),
             Contains("the terms of the bond ZERO change"));
  CHECK(PriceOfZero() == Approx(pulled_to_par));
  Clear("2024-03-26", {}, true);
  CHECK(PriceOfZero() == Approx(100 * std::pow(pulled_to_par / 100, 364.0 / 365)));
}

TEST_CASE_METHOD(BondBook, "terms that change a face, or repeat or lose a coupon, need force") {
  const auto [today, terms, message] = GENERATE(table<const char*, const char*, const char*>({
      {"2024-03-18", "USD,1000,7.3,14D,2024-04-02",
       "SHORT moves from 2024-03-18 to 2024-03-19, so it would be paid twice"},
      {"2024-03-15", "USD,1000,7.3,14D,2024-03-29",
       "SHORT moves from 2024-03-18 to 2024-03-15, so it would never be paid"},
      {"2024-03-15", "USD,100,7.3,14D,2024-04-01", "SHORT changes from 1000 USD to 100 USD"},
      {"2024-03-15", "RUB,1000,7.3,14D,2024-04-01", "SHORT changes from 1000 USD to 1000 RUB"},
      {"2024-03-15", "USD,1000,7.4,14D,2024-04-02", ""},
  }));
  Clear(today);
  List(fmt::format("{}SHORT,{},100,0,FLAT\n", kZeroRow, terms));
  MarketChange change = Change();
  change.force = *message != '\0';
  if (change.force)
    CHECK_THAT(ErrorOf(book->UpdateMarket(Change(), Files(today))), Contains(message));
  CHECK(Must(book->UpdateMarket(change, Files(today))).forced.size() == (change.force ? 1 : 0));
}

TEST_CASE_METHOD(BondBook, "a bond that new files respell can still be withdrawn") {
  Must(Move("ZERO", 10));
  List(std::string("Zero,RUB,1000,0,1Y,2025-03-15,80,10,FLAT\n") + kShortRow);
  Must(book->UpdateMarket(Change(), Files()));
  CHECK(Must(Move("Zero", 5)).balance == Decimal(15));
  const auto withdraw_all = [&] {
    return Must(book->MoveCollateral({account, RequestId("all"), "Zero", Decimal(-15)}));
  };
  CHECK(withdraw_all().accepted);
  CHECK(withdraw_all().repeated);
  CHECK(Must(book->GetLimit(account)).parts.value == Amount("100000000"));
}

TEST_CASE_METHOD(BondBook, "a bond on another currency's curve gets a warning") {
  List("X,RUB,1000,5,6M,2030-03-15,99,,EUR\nY,EUR,1000,5,6M,2030-03-15,99,,EUR\n");
  more += "curve.EUR.values.1Y = 2\ncurrency.EUR.discount = 'EUR'\nfx.EUR.value = 100\n";
  const std::vector<std::string> notes = Files()->notes;
  REQUIRE(notes.size() == 1);
  CHECK_THAT(notes[0],
             Contains("row 2: curve: 'EUR' is a discount curve of EUR, and 'X' is in RUB"));
}

TEST_CASE_METHOD(BondBook, "a code that misses a clearing gets its coupon at the next") {
  Must(Move("SHORT", 10));
  Must(book->BookTrade({account, TradeId("huge"), Dollars("800000000000")}));
  CHECK(Clear("2024-03-18", {{"fx.USD", "400"}}).empty());
  REQUIRE_FALSE(Must(book->GetLimit(account)).fault.empty());
  CHECK_THAT(ErrorOf(Move("SHORT", 5)), Contains("its bonds cannot move"));
  Must(book->CancelTrade({account, RequestId("c"), TradeId("huge")}));
  CHECK(Clear("2024-03-19") == "2024-03-18 coupon 28 USD; ");
}

TEST_CASE_METHOD(BondBook, "a bad bond names its file, row and field") {
  const auto [row, message] = GENERATE(table<const char*, const char*>({
      {"X,RUB,1000,5,6M,2024-03-15,99,,FLAT", "row 2: maturity: 'X' matured on 2024-03-15"},
      {"X,RUB,1000,5,6M,2030-03-15,,,FLAT", "row 2: price: is missing"},
      {"X,RUB,1000,5,6M,2030-03-15,0,,FLAT", "row 2: price: must be a percentage of the face"},
      {"X,RUB,1000,5,6M,2030-03-15,99,101,FLAT", "row 2: haircut: must be from 0 to 100"},
      {"X,RUB,0,5,6M,2030-03-15,99,,FLAT", "row 2: face: must be positive"},
      {"X,RUB,1000,5,182,2030-03-15,99,,FLAT", "row 2: period: '182' is not a tenor such as 182D"},
      {"X,RUB,1000,5,1D,2030-03-15,99,,FLAT", "row 2: period: must be at most 10Y"},
      {"X,RUB,1000,5,6M,2030-03-15,99,,FLAP", "row 2: curve: the market has no curve 'FLAP'"},
      {"usd,RUB,1000,5,6M,2030-03-15,99,,FLAT",
       "row 2: instrument: 'usd' is too like the currency 'USD'"},
  }));
  List(row);
  CHECK_THAT(ErrorOf(LoadMarket(folder.Write("m.toml", fmt::format("{}{}", kPaperMarket, more)))),
             Contains(std::string("bonds.csv, ") + message));
}

}  // namespace
}  // namespace plimsoll
