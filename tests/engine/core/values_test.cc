#include <limits>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

TEST_CASE("a decimal keeps nine places exactly and rounds the tenth") {
  const auto [text, shortest] = GENERATE(table<const char*, const char*>({
      {"0.10", "0.1"},
      {"-0", "0"},
      {"+1e9", "1000000000"},
      {"-.5", "-0.5"},
      {"12.5E-3", "0.0125"},
      {"0.0000000005", "0.000000001"},
      {"1e-40", "0"},
      {"8.500000000000002", "8.5"},
      {"999999999999999999.999999999", "999999999999999999.999999999"},
  }));
  CHECK(Number(text).ToString() == shortest);
}

TEST_CASE("what is not a finite number is no decimal") {
  for (const char* text :
       {"", "-", ".", "nan", "inf", "1e", "1e18", "1e99999", "1.2.3", "0x10", "1 "}) {
    CAPTURE(text);
    CHECK_FALSE(Decimal::Parse(text).has_value());
  }
  CHECK_FALSE(Decimal::FromDouble(std::numeric_limits<double>::quiet_NaN()).has_value());
  CHECK_FALSE(Decimal::FromDouble(1e19).has_value());
  CHECK(Decimal::FromDouble(-2.25) == Number("-2.25"));
}

TEST_CASE("adding months cuts the day to the month's length") {
  CHECK(Day("2024-01-31") + Tenor::Months(1) == Day("2024-02-29"));
  CHECK(Day("2024-02-29") + Tenor::Years(1) == Day("2025-02-28"));
  CHECK(Day("2024-03-31") + Tenor::Months(-13) == Day("2023-02-28"));
  CHECK_FALSE(Date::Parse("2023-02-29").has_value());
  CHECK_FALSE(Date::Parse("9999-01-01").has_value());
}

TEST_CASE("tenors of one length are equal") {
  CHECK(Tenor::Parse("12m") == Tenor::Parse("1Y"));
  CHECK(Must(Tenor::Parse("14D")).ToString() == "2W");
  for (const char* text : {"", "M", "-1M", "1.5Y", "201Y", "999999999W", "3X"}) {
    CAPTURE(text);
    CHECK_FALSE(Tenor::Parse(text).has_value());
  }
}

TEST_CASE("users' text cannot move a terminal's cursor or break a line") {
  CHECK(Quote("a\x1b[2Jb\nc") == R"('a\x1B[2Jb\x0Ac')");
  CHECK(Quote("счёт\xff") == R"('счёт\xFF')");
  CHECK(IsUtf8(Quote("x" + std::string(40, 'a') + "яяяяяяяяяяяяяяяяяяяяяяяяяяяяяя")));
  CHECK_FALSE(IsUtf8("\xC0\xAF"));
  CHECK_FALSE(IsUtf8("\xED\xA0\x80"));
  CHECK(FoldCase("ДАТА Ёж Rate") == "дата ёж rate");
}

TEST_CASE("a list of faults is bounded and says how many more there are") {
  Faults faults;
  for (int row = 0; row < 25; ++row) faults.Add(BadInput("row {}: bad", row));
  CHECK_THAT(ErrorOf(faults.ToStatus()), Contains("row 19: bad\nand 5 more"));
}

}  // namespace
}  // namespace plimsoll
