#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {
namespace {

// The paper market on another day, with Friday 2024-03-29 a holiday.
MarketData MarketOn(std::string_view as_of) {
  MarketData data =
      PaperMarket("calendar.C.holidays = [2024-03-29]\ncurrency.RUB.calendar = 'C'")->data();
  data.as_of = Day(as_of);
  return data;
}

When DateOrTenor(std::string_view text) {
  const std::optional<Date> date = Date::Parse(text);
  return date ? When(*date) : When(Must(Tenor::Parse(text)));
}

Deal SwapBetween(std::string_view start, std::string_view end) {
  Deal swap = Dollars("1");
  swap.product = Product::kFxSwap;
  swap.start = DateOrTenor(start);
  swap.end = DateOrTenor(end);
  swap.far_price = Decimal(101);
  return swap;
}

TEST_CASE("a tenor never rolls back to the day that it counts from") {
  const auto [as_of, start, end, near, far] =
      GENERATE(table<std::string, std::string, std::string, std::string, std::string>(
          {{"2024-03-15", "2BD", "1BD", "2024-03-19", "2024-03-20"},
           {"2024-03-15", "1D", "1D", "2024-03-18", "2024-03-19"},
           {"2024-03-15", "1D", "1BD", "2024-03-18", "2024-03-19"},
           {"2024-03-27", "1BD", "1BD", "2024-03-28", "2024-04-01"},
           {"2024-03-28", "0D", "1D", "2024-03-28", "2024-04-01"},
           {"2024-03-28", "2D", "1W", "2024-04-01", "2024-04-08"},
           {"2024-02-29", "0D", "1M", "2024-02-29", "2024-03-28"}}));
  CAPTURE(as_of, start, end);
  const MarketData market = MarketOn(as_of);
  const Deal swap = SwapBetween(start, end);
  const ResolvedTerms resolved = Must(ResolveDates(market, swap));
  const DealCalendar calendar = Must(CalendarOf(market, swap, 0));
  CHECK(calendar.Adjust(resolved.start) == Day(near));
  CHECK(calendar.Adjust(resolved.end) == Day(far));
}

TEST_CASE("a swap whose two dates move to one day is an error") {
  CHECK(ErrorOf(ResolveDates(MarketOn("2024-03-15"), SwapBetween("2024-03-28", "2024-03-30"))) ==
        "end: moves to the same business day as the start, 2024-03-28");
}

TEST_CASE("eom counts only from a date that ends its month") {
  Deal swap{.product = Product::kIrs,
            .currency = "RUB",
            .start = Day("2024-03-28"),
            .end = Tenor::Months(4),
            .roll = Roll::kEndOfMonth};
  const MarketData market = MarketOn("2024-03-15");
  CHECK(Must(ResolveDates(market, swap)).end == Day("2024-07-31"));
  CHECK_FALSE(Must(ResolveDates(market, swap)).roll_ignored);
  swap.start = Day("2024-03-27");
  CHECK(Must(ResolveDates(market, swap)).end == Day("2024-07-27"));
  CHECK(Must(ResolveDates(market, swap)).roll_ignored);
}

TEST_CASE("an index fixes on its own calendar") {
  const auto value = [](const std::string& calendar) {
    PaperBook paper(fmt::format(
        "calendar.C.holidays = [2024-03-13]\nindex.OWN = {{ currency = 'RUB', curve = 'FLAT', "
        "tenor "
        "= '3M', day_count = 'ACT/360', fixing_days = 1, {} fixings = {{ 2024-03-12 = 36, "
        "2024-03-13 = 72 }} }}",
        calendar));
    return Must(paper.Trade("t", {.product = Product::kIrs,
                                  .side = Side::kPay,
                                  .currency = "RUB",
                                  .notional = Decimal(1'000),
                                  .start = Day("2024-03-14"),
                                  .end = Day("2024-03-21"),
                                  .rate = Decimal(0),
                                  .index = "OWN"}))
        .value;
  };
  CHECK(value("") == Amount("14"));
  CHECK(value("calendar = 'C',") == Amount("7"));
}

}  // namespace
}  // namespace plimsoll
