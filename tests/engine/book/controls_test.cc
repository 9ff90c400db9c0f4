#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

TEST_CASE("each control on orders refuses with its own reason, and lets trades through") {
  PaperExchange paper(R"([controls]
price_band = { fx_forward = "2%", irs = "50bp" }
largest_order = 10000
check_ticks = true)");
  paper.Fund("1000000");
  const auto swap_at = [](const char* rate) {
    return Deal{.product = Product::kIrs,
                .side = Side::kPay,
                .currency = "RUB",
                .notional = Decimal(1'000),
                .start = Day("2024-03-20"),
                .end = Tenor::Years(1),
                .rate = Number(rate),
                .index = "FLAT3M"};
  };
  constexpr Reason kFine = Reason::kWithinLimit;
  // A dollar is worth 100, par is 0%, MAR is worth 2 x 200, C950 counts as JUN, and wheat is 365.
  for (const auto& [deal, reason] : {std::pair{Dollars("100", "101.99"), kFine},
                                     {Dollars("1", "102.01"), Reason::kOutsidePriceBand},
                                     {Dollars("1", "97.99"), Reason::kOutsidePriceBand},
                                     {swap_at("0.5"), kFine},
                                     {swap_at("-0.51"), Reason::kOutsidePriceBand},
                                     {Dollars("-101"), Reason::kOrderTooLarge},
                                     {Contracts("MAR", 25, "200.5"), kFine},
                                     {Contracts("MAR", 26), Reason::kOrderTooLarge},
                                     {Contracts("C950", 11), Reason::kOrderTooLarge},
                                     {Wheat(27, 10, "366"), kFine},
                                     {Wheat(28, 10, "366"), Reason::kOrderTooLarge},
                                     {Contracts("MAR", 1, "200.25"), Reason::kOffTick}}) {
    CAPTURE(ToString(deal));
    CHECK(NameOf(Must(paper.book.CheckOrder({paper.account, {}, deal})).reason) == NameOf(reason));
  }
  Must(paper.Place("o", Dollars("10")));
  CHECK(Must(paper.Amend("1", "o", Decimal(101))).reason == Reason::kOrderTooLarge);
  CHECK(Must(paper.Amend("2", "o", {}, Decimal(103))).reason == Reason::kOutsidePriceBand);
  CHECK(Must(paper.Trade("t", Dollars("200", "90"))).value == Amount("2000"));
}

TEST_CASE("with explicit accounts, a table cannot open one by naming it") {
  BookRows rows{.collateral = {{"row 2", {AccountId("DEALRE"), {}, "RUB", Decimal(1)}}}};
  CHECK(Must(PaperBook().book.Load(rows)).opened_implicitly == std::vector{AccountId("DEALRE")});
  PaperBook strict("controls.open_accounts = 'explicit'");
  Must(strict.book.OpenAccount(AccountId("DEALER")));
  CHECK_THAT(ErrorOf(strict.book.Load(rows)),
             Contains("row 2: account: 'DEALRE' is not open") && Contains("mean 'DEALER'"));
  rows.accounts = {{"", AccountId("DEALRE")}};
  CHECK(Must(strict.book.Load(rows)).opened_implicitly.empty());
}

TEST_CASE("a bad control, deadline or saved stress names its key") {
  for (const auto& [toml, error] :
       {std::pair{"controls.price_band = '2'", "price_band: '2' is not a size such as"},
        {"controls.price_band = '-1%'", "price_band: '-1%' is not a size"},
        {"controls.price_band.fx_forward = '5bp'", "fx_forward: takes a percentage"},
        {"controls.price_band.listed = '5%'", "listed: takes no band"},
        {"controls.largest_order.isr = 5", "largest_order.isr: "},
        {"controls.largest_order = 0", "largest_order: must be positive"},
        {"controls.check_ticks = 'yes'", "check_ticks: "},
        {"controls.open_accounts = 'never'", "open_accounts: "},
        {"calls.margin_deadline = '0s'", "margin_deadline: '0s' is not a time"},
        {"calls.cash_deadline = '367d'", "cash_deadline: '367d' is not a time"},
        {"calls.when_overdue = 'closed'", "when_overdue: "},
        {"stress.crash.fx.UDS = '-1%'", "stress.crash.fx.UDS: "},
        {"stress.crash.fx = '-1'", "stress.crash.fx: "},
        {"stress.crash.listed.JUN = '-1%'", "stress.crash.listed.JUN: "}})
    CHECK_THAT(ErrorOf(BuildMarket(fmt::format("{}{}", kPaperMarket, toml))), Contains(error));
}

TEST_CASE_METHOD(MirroredExchange, "a code keeps its member and group until they are set again") {
  const auto after = [&](const AccountTerms& terms) {
    Must(book.DefineAccount(terms));
    copies.Check();
    const AccountLimit section = Must(book.GetLimit(first));
    return section.member + "/" + section.group;
  };
  CHECK(after({.account = account, .member = "M", .group = "G"}) == "M/G");
  CHECK(after({.account = account, .price_advantage = true}) == "M/G");
  CHECK(after({.account = account, .member = "N"}) == "N/");
  CHECK(after({.account = account, .member = ""}) == "/");
  CHECK_THAT(ErrorOf(book.DefineAccount({.account = account, .group = "G"})),
             Contains("group: needs a member"));
  CHECK_THAT(ErrorOf(book.DefineAccount({.account = broker, .parent = account, .member = "M"})),
             Contains("member: is set on the settlement code"));
}

TEST_CASE("a price exactly on its band passes") {
  PaperBook paper("controls.price_band.fx_forward = '2%'");
  paper.Fund("100000");
  Must(paper.book.UpdateMarket({RequestId("u"), {}, {{"fx.USD", Number("1.1")}}}));
  for (const char* price : {"1.122", "1.078"})
    CHECK(paper.ReasonFor(price, Dollars("1", price)) == Reason::kWithinLimit);
  CHECK(paper.ReasonFor("past", Dollars("1", "1.12201")) == Reason::kOutsidePriceBand);
}

TEST_CASE_METHOD(MirroredExchange, "a row that only names a member keeps the price advantage") {
  Must(book.DefineAccount({.account = account, .price_advantage = true}));
  Hold(account, Contracts("JUN", 1, "970"));  // Its gain of 30 offsets its margin of 100.
  const TempFolder folder;
  Must(book.Load(Must(ReadBook({.accounts = folder.Write("a.csv", "account,member\nA,BANK\n")}))));
  CHECK(State().member == "BANK");
  CHECK(State().parts.listed_margin == Amount("70"));
  copies.Check();
}

}  // namespace
}  // namespace plimsoll
