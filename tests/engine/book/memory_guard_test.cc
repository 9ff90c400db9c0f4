#include <malloc.h>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

// On the fine grid a row of sums takes 6.4 KB, and a section's position in a spread takes four
// rows. So the budget holds about 140 such sections, or thousands that are empty.
constexpr size_t kGuardBudget = 4'000'000;
constexpr int kFineGrid = 801;
constexpr int kTooManySections = 200;

std::shared_ptr<const MarketDefinition> WithPricePoints(int points) {
  std::string toml = std::string(kPaperMarket) + PaperListing().Toml();
  const std::string_view coarse = "price_points = 5";
  toml.replace(toml.find(coarse), coarse.size(),
               fmt::format("volatility_multipliers = [1]\nprice_points = {}", points));
  return std::make_shared<MarketDefinition>(Must(ParseMarket(toml, "next.toml")));
}

// The code A, whose broker B has sections that each hold one future.
BookRows SectionRows(int sections) {
  BookRows rows;
  rows.account_terms = {{"", {AccountId("A")}}, {"", {AccountId("B"), AccountId("A")}}};
  for (int i = 0; i < sections; ++i) {
    const AccountId section(fmt::format("S{}", i));
    rows.account_terms.push_back({"", {section, AccountId("B")}});
    rows.trades.push_back({"", {section, TradeId("t"), Contracts("JUN", 1)}});
  }
  return rows;
}

std::unique_ptr<Book> GuardedBook(int points, size_t budget = kGuardBudget) {
  return std::make_unique<Book>(Must(Market::Build(*WithPricePoints(points))),
                                BookOptions{.max_vector_bytes = budget});
}

// Single trades are never refused, so they can take a book past its budget.
void TradePastTheBudget(Book& book) {
  const BookRows rows = SectionRows(kTooManySections);
  Must(book.Load({.account_terms = rows.account_terms}));
  for (const auto& row : rows.trades) Must(book.BookTrade(row.command));
}

size_t BytesOfCodeA(const Book& book) {
  return Must(Must(BookView(book).RequireCode(AccountId("A"))).Read([](const SettlementCode& code) {
    return absl::StatusOr<size_t>(BytesOf(code));
  }));
}

TEST_CASE("a load whose listed sums pass the budget is refused, and changes nothing") {
  const std::unique_ptr<Book> book = GuardedBook(kFineGrid);
  CHECK(absl::IsOutOfRange(CheckLoad(*book, SectionRows(kTooManySections))));
  CHECK_THAT(ErrorOf(book->Load(SectionRows(kTooManySections))), Contains("may take 3"));
  CHECK(book->ListLimits().empty());
  Must(book->Load(SectionRows(100)));
  CHECK(absl::IsOutOfRange(book->Load(SectionRows(160)).status()));
  CHECK(book->ListLimits().size() == 102);
}

TEST_CASE("a load stops early once its listed sums alone pass the budget") {
  CHECK_THAT(ErrorOf(GuardedBook(kFineGrid)->Load(SectionRows(1'000))), Contains("need 6 MiB"));
}

TEST_CASE("a load whose trades pass the budget is refused") {
  BookRows rows;
  for (int i = 0; i < 500; ++i)
    rows.trades.push_back({"", {AccountId("A"), TradeId(std::to_string(i)), Dollars("1")}});
  CHECK(absl::IsOutOfRange(GuardedBook(5, 100'000)->Load(rows).status()));
}

TEST_CASE("a finer grid is refused if the listed sums would pass the budget") {
  const std::unique_ptr<Book> book = GuardedBook(5);
  Must(book->Load(SectionRows(kTooManySections)));
  const auto fine = WithPricePoints(kFineGrid);
  CHECK(absl::IsOutOfRange(book->UpdateMarket({RequestId("u")}, fine).status()));
  CHECK(absl::IsOutOfRange(book->RunClearing({RequestId("c")}, fine).status()));
  CHECK(book->GetStatus().market_version == 1);
  Must(book->UpdateMarket({RequestId("u")}, WithPricePoints(301)));
}

TEST_CASE("a book over its budget opens, trades and clears, but does not grow") {
  std::unique_ptr<Book> book = GuardedBook(kFineGrid);
  TradePastTheBudget(*book);
  if (GENERATE(false, true))  // on a machine too small even for its vectors
    book = Must(RebuildBook(CopyState(*book), {.max_vector_bytes = 1'000}));
  const AccountId code("A");
  CHECK(absl::IsOutOfRange(book->OpenAccount(AccountId("NEW")).status()));
  CHECK(absl::IsOutOfRange(book->DefineAccount({AccountId("NEW"), code}).status()));
  CHECK(absl::IsOutOfRange(book->UpdateMarket({RequestId("u")}, WithPricePoints(1'001)).status()));

  Deposit(*book, code, "1000000");
  CHECK(Must(book->DefineAccount({AccountId("B"), code, Decimal(100'000)})));
  CHECK(Must(book->PlaceOrder({code, OrderId("o"), Contracts("MAR", 1)})).accepted);
  Must(book->Load({.collateral = {{"", {.account = code, .asset = "RUB", .amount = Decimal(1)}}}}));
  Must(book->UpdateMarket({RequestId("u"), std::nullopt, {{"fx.USD", Decimal(101)}}}));
  Must(book->UpdateMarket({RequestId("smaller")}, WithPricePoints(701)));
  Must(book->RunClearing({RequestId("c"), Day("2024-03-18")}, WithPricePoints(703)));
}

TEST_CASE("a full book takes a small load") {
  const std::unique_ptr<Book> book = GuardedBook(kFineGrid);
  TradePastTheBudget(*book);
  const size_t before = BytesOfCodeA(*book);
  Must(book->Load({.trades = {{"", {AccountId("A"), TradeId("hedge"), Dollars("1")}}}}));
  CHECK(BytesOfCodeA(*book) > before);
}

TEST_CASE("a standby with less memory follows all that its primary accepts") {
  struct Relay final : Journal {
    absl::Status Keep(const BookChange& change) override { return Follow(*standby, change); }
    std::unique_ptr<Book> standby = GuardedBook(5, 1'000);
  } relay;
  const std::unique_ptr<Book> primary = GuardedBook(5);
  KeepChangesIn(&relay, *primary);
  Must(primary->Load(SectionRows(20)));
  Must(primary->UpdateMarket({RequestId("u")}, WithPricePoints(kFineGrid)));
  CHECK(relay.standby->ListLimits() == primary->ListLimits());
}

TEST_CASE("a moving code is refused for its listed sums, and can always return") {
  const std::unique_ptr<Book> from = GuardedBook(kFineGrid);
  const std::unique_ptr<Book> to = GuardedBook(kFineGrid);
  TradePastTheBudget(*from);
  const AccountId code("A");
  Must(Depart(*from, {code, "move", "other"}));
  Must(Receive(*to, BookView(*from).moves()->leaving.at(code)));
  CHECK_THAT(BookView(*to).moves()->last_refusal, Contains("may take 3"));
  Must(ReleaseCode(*from, {code, /*returns=*/true}));
  CHECK(from->ListLimits().size() == kTooManySections + 2);
}

TEST_CASE_METHOD(PaperExchange, "listed sums stop counting when their last holding ends") {
  const auto listed_bytes = [&] {
    return SumsOf(book, account)
        .exposure<ListedMarket>()
        .BytesIn(BookView(book).market()->listed());
  };
  Fund("10000");
  Allot(second, std::nullopt, /*price_advantage=*/true);
  Hold(second, Contracts("MAR", 1));
  const size_t before = listed_bytes();
  for (const AccountId& section : {first, second}) {
    REQUIRE(PlaceIn(section, "o", Contracts("JUN", 1)).accepted);
    CHECK(listed_bytes() > before);
    Must(book.CancelOrder({section, RequestId("c"), OrderId("o")}));
    CHECK(listed_bytes() == before);
  }
}

// The sanitizers have an allocator of their own, which gives no such figure.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST_CASE("the count of a code is near what the allocator has given out") {
  const auto allocated = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  const std::unique_ptr<Book> book = GuardedBook(GENERATE(5, kFineGrid), size_t{1} << 40U);
  const int trades_each = GENERATE(0, 1, 10);
  const BookRows rows = SectionRows(300);
  const size_t before = allocated();
  for (const auto& row : rows.account_terms) Must(book->DefineAccount(row.command));
  for (const auto& row : rows.trades) {
    for (int i = 0; i < trades_each; ++i)
      Must(book->BookTrade({row.command.account, TradeId(std::to_string(i)), row.command.deal}));
  }
  const auto taken = static_cast<double>(allocated() - before);
  CAPTURE(trades_each);
  CHECK(static_cast<double>(BytesOfCodeA(*book)) == Approx(taken).epsilon(0.35));
}
#endif

}  // namespace
}  // namespace plimsoll
