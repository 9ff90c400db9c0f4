#include "plimsoll/engine/input/tables/record_table.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/tenor_reader.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

// A series as "date=value ...", or its error.
std::string ReadOneSeries(std::string_view bytes, const TableFormat& format = {},
                          const SeriesOptions& options = {}) {
  const TempFolder folder;
  const auto read = [&]() -> absl::StatusOr<std::string> {
    PLIMSOLL_ASSIGN(const SeriesFile file, SeriesFile::Read(folder.Write("x.csv", bytes), format));
    PLIMSOLL_ASSIGN(const size_t column, file.FindColumn(std::nullopt));
    PLIMSOLL_ASSIGN(const auto series, file.ReadColumn(column, options));
    std::string text;
    for (const auto& seen : series.observations()) {
      text += fmt::format("{}={:.9g} ", seen.date.ToString(), seen.value);
    }
    return text;
  }();
  return read.value_or(ErrorOf(read));
}

std::string Utf16(std::string_view ascii, bool little_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  return bytes;
}

constexpr const char* kClean = "date,rate\n2024-03-04,1234.5\n2024-03-15,-0.25\n";

TEST_CASE("a history reads the same however it was saved") {
  const std::string bytes =
      GENERATE(as<std::string>(), kClean, std::string("\xEF\xBB\xBF") + kClean,
               "\xFF\xFE" + Utf16(kClean, true), Utf16(kClean, false),
               "\xC4\xE0\xF2\xE0;\xCA\xF3\xF0\xF1\r\n04.03.2024;1234,5\r\n15.03.2024;-0,25",
               "DATE\tRate\r3/15/24\t(0.25)\r3/4/24\t1,234.50\r",
               "sep=;\ndate;rate;\n04/03/2024;1.234,50;\n15/03/2024;\u22120,25;\n",
               "Rates as of 2024-03-15,\n\ndate,rate\n,\n20240304,\"1 "
               "234,5\"\n20240315,-2.5E-1\n\nSource: us\n",
               "rate,date\n1234.5,4 Mar 2024\n-.25,\"March 15, 2024\"\n",
               "дата;курс\n4 марта 2024 г.;1\u00A0234,5\n05.03.2024;—\n15 мар. 2024;-0,25\n",
               "date,rate\n2024-03-04 "
               "00:00:00,1234.5\n2024-03-04T09:00:00Z,1234.5\n2024/3/15,-0.25\nTotal,1234.25\n");
  CHECK(ReadOneSeries(bytes) == "2024-03-04=1234.5 2024-03-15=-0.25 ");
}

TEST_CASE("an ambiguous or broken history gets a message that names the cause") {
  const auto [bytes, message] = GENERATE(table<std::string, const char*>({
      {"date,x\n03/04/2024,1\n",
       "row 2: date: '03/04/2024' could be 2024-04-03 or 2024-03-04; say which, as in date_format"},
      {"date,x\n13/04/2024,1\n04/13/2024,1\n", "day first and with the month first"},
      {"date;x\n2024-03-04;1,234\n", "row 2: x: '1,234' could be 1234 or 1.234"},
      {"date,x\n2024-03-04,1\n2024-03-05,inf\n", "row 3: x: 'inf' is not a number"},
      {"date,x\n2024-03-04,1\n2024-03-05,1e999\n", "row 3: x: '1e999' is out of range"},
      {"date,x\n2024-03-04,1\n2024-02-30,2\n", "row 3: date: '2024-02-30' is not a date"},
      {"date,x\n2024-13-04,1\n2024-03-05,2\n", "row 2: date:"},
      {"date,x\n2024-03-04,1\n2024-03-04,2\n", "2024-03-04 has another value in row 2"},
      {"date,x\n2024-03-04,1,5\n", "row 2: has 3 cells"},
      {"date,x\n2024-03-04,\"1\n2024-03-05,2\n", "row 2: a quote is opened and never closed"},
      {"date,x\n45355,1\n", "spreadsheet's day number"},
      {"date,x,y\n2024-03-04,1,2\n", "name one with `column`"},
      {"2024-03-04,1\n", "has no header"},
      {"date,soci\xE9t\xE9\n2024-03-04,1\n", "save the file as UTF-8"},
      {"", "is empty"},
  }));
  CHECK_THAT(ReadOneSeries(bytes), Contains("x.csv") && Contains(message));
}

TEST_CASE("the user can settle what a file leaves open") {
  CHECK(ReadOneSeries("date;x\n03/04/24;1,234\n", {DateOrder::kMonthFirst, ','}) ==
        "2024-03-04=1.234 ");
  CHECK(ReadOneSeries("date;x\n03/04/24;1,234\n", {DateOrder::kYearFirst, '.'}) ==
        "2003-04-24=1234 ");
  CHECK(ReadOneSeries("date,x\n01.01.69,1\n01.01.68,0\n", {}, {.missing = {0}}) == "1969-01-01=1 ");
}

TEST_CASE("a central bank quote is divided by its nominal, once") {
  const char* with_nominal = "Дата;Номинал;Курс\n15.03.2022;10;72,9379\n";
  CHECK(ReadOneSeries(with_nominal) == "2022-03-15=7.29379 ");
  CHECK(ReadOneSeries("Дата;Курс\n15.03.2022;72,9379\n", {}, {.scale = 0.1}) ==
        "2022-03-15=7.29379 ");
  CHECK_THAT(ReadOneSeries(with_nominal, {}, {.scale = 0.1}), Contains("count it twice"));
}

TEST_CASE("the real option chain reads as a table") {
  const auto data = RealData();
  if (!data) return;
  const RecordTable chain = Must(RecordTable::Read(*data / "brent_option_prices.csv",
                                                   {{"secid"},
                                                    {"opttype"},
                                                    {"strike", CellKind::kNumber},
                                                    {"price", CellKind::kNumber},
                                                    {"lsttrade", CellKind::kDate},
                                                    {"underlying"}},
                                                   {}));
  CHECK(chain.records().size() == 84);
  CHECK(Must(chain.Number(chain.records().back(), "price")) == Number("21.71"));
  CHECK(Must(chain.ReadDate(chain.Text(chain.records().front(), "lsttrade"))) == Day("2025-07-28"));
}

TEST_CASE("tenors are read in English and Russian") {
  for (const char* text :
       {"6M", "6 Mo", "6 months", "y0.5", "0,5 года", "6 мес.", "Срок 0.5 лет"}) {
    CAPTURE(text);
    CHECK(ReadTenor(text) == Tenor::Months(6));
  }
  for (const char* text : {"6", "0.3Y", "4 Mar 2024", "-6M", "6 May"}) {
    CAPTURE(text);
    CHECK_FALSE(ReadTenor(text).has_value());
  }
}

}  // namespace
}  // namespace plimsoll
