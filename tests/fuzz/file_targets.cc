#include <zip.h>

#include <array>
#include <cmath>

#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/engine/input/market/listed_files.h"
#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/engine/input/tables/central_bank_xml.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/tenor_reader.h"
#include "plimsoll/engine/markets/market.h"
#include "plimsoll/tests/fuzz/memory_file.h"
#include "plimsoll/tests/fuzz/targets.h"

namespace plimsoll::fuzz {
namespace {

std::string_view TakeUpTo(char separator, std::string_view& text) {
  const std::string_view first = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), first.size() + 1));
  return first;
}

// Whatever the input, a message must be safe to show on a terminal.
void CheckMessage(const absl::Status& status) {
  for (std::string_view lines = MessageOf(status); !lines.empty();) {
    PLIMSOLL_CHECK(IsPrintable(TakeUpTo('\n', lines)));
  }
}

FileReader Giving(std::string_view bytes) {
  return [bytes](const std::filesystem::path& /*path*/, size_t /*most*/) {
    return std::string(bytes);
  };
}

void ReadAsHistory(std::string_view bytes) {
  const absl::StatusOr<SeriesFile> file = SeriesFile::Read("history", {}, true, Giving(bytes));
  CheckMessage(file.status());
  if (!file.ok()) return;
  for (const size_t column : file->ValueColumns()) {
    const absl::StatusOr<Series> series = file->ReadColumn(column, {});
    CheckMessage(series.status());
    if (!series.ok()) continue;
    std::optional<Date> last;
    for (const Observation& observation : series->observations()) {
      PLIMSOLL_CHECK(std::isfinite(observation.value) && last < observation.date);
      last = observation.date;
    }
  }
}

// A changed byte in a real zip only fails its checksum, so the parts are zipped here.
std::string ZipParts(std::string_view parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml",
                           "xl/styles.xml", "xl/sheet.xml"}) {
    const std::string_view part = TakeUpTo('\f', parts);
    const auto index =
        zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  PLIMSOLL_CHECK(zip_close(archive) == 0 && zip_source_open(buffer) == 0);
  std::string zipped;
  std::array<char, 4096> block{};
  while (const zip_int64_t read = zip_source_read(buffer, block.data(), block.size())) {
    zipped.append(block.data(), static_cast<size_t>(read));
  }
  zip_source_close(buffer);
  zip_source_free(buffer);
  return zipped;
}

std::string ShortHistory() {
  std::string history = "date,USD,3M,1Y\n";
  for (int day = 0; day < 60; ++day) {
    history +=
        fmt::format("{},{},{},{}\n", Date::FromDays(19'738 + day).ToString(), 95 + (day * 7 % 11),
                    8 + (day * 5 % 7 / 10.0), 9 + (day * 3 % 13 / 10.0));
  }
  return history;
}

constexpr std::string_view kFutures =
    "instrument,expiry,settlement_price,limit,tick,tick_value,a\n"
    "F,2024-06-20,100,5,1,1,20\nG,2024-09-19,101,5,1,1,20\n";

bool IsQuickToBuild(const MarketDefinition& market) {
  const std::optional<FhsSettings>& fhs = market.risk.fhs;
  return (!fhs || fhs->scenarios * fhs->horizon <= 2'000) && market.data.factors.size() <= 30;
}

}  // namespace

void Table(std::string_view bytes) {
  const MemoryFile file(bytes);
  for (const auto table : {&BookFiles::accounts, &BookFiles::collateral, &BookFiles::trades}) {
    BookFiles files;
    files.*table = file.path();
    CheckMessage(ReadBook(files).status());
  }
  ReadAsHistory(bytes);
  TomlDocument sound{.read = Giving(kFutures)};
  TomlDocument fuzzed{.read = Giving(bytes)};
  ListedData listed;
  PLIMSOLL_CHECK(ReadFutures({sound, "futures"}, listed).ok());
  CheckMessage(ReadOptions({fuzzed, "options"}, listed));
  listed = {};
  CheckMessage(ReadFutures({fuzzed, "futures"}, listed));
}

void Value(std::string_view bytes) {
  NumberReader::Style style{.percent = bytes.size() % 2 == 0};
  DateReader dates;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::string_view cell = TakeUpTo('\n', rest);
    style.column.Learn(cell);
    dates.Learn(cell);
    for (const auto& number :
         {Decimal::Parse(cell),
          std::optional(NumberReader(style).ReadDecimal(cell).value_or(Decimal()))}) {
      PLIMSOLL_CHECK(!number || Decimal::Parse(number->ToString()) == number);
    }
    PLIMSOLL_CHECK(std::isfinite(NumberReader(style).ReadDouble(cell).value_or(0)));
    const absl::StatusOr<Date> date = dates.Read(cell);
    PLIMSOLL_CHECK(!date.ok() || Date::Parse(date->ToString()) == *date);
    for (const std::optional<Tenor>& tenor : {ReadTenor(cell), Tenor::Parse(cell)}) {
      PLIMSOLL_CHECK(!tenor || tenor->count == 0 || Tenor::Parse(tenor->ToString()) == tenor);
    }
    CheckMessage(date.status());
    CheckMessage(ParseDateFormat(cell).status());
  }
}

void Xml(std::string_view bytes) {
  CheckMessage(ParseCentralBankXml(bytes).status());
  ReadAsHistory(bytes);
}

void Workbook(std::string_view bytes) {
  ReadAsHistory(bytes.starts_with("PK") ? std::string(bytes) : ZipParts(bytes));
}

void MarketFile(std::string_view bytes) {
  static const std::string kHistory = ShortHistory();
  absl::StatusOr<MarketDefinition> market = UnpackMarket(
      {"m",
       {{"m", std::string(bytes)},
        {"h", kHistory},
        {"b",
         "instrument,currency,face,coupon,period,maturity,price,curve\n"
         "Z,RUB,1000,7,182D,2030-01-01,90,O\n"},
        {"f", std::string(kFutures)},
        {"o", "instrument,future,type,strike,expiry,style\nC,F,call,99,2024-06-20,premium\n"}}});
  CheckMessage(market.status());
  if (!market.ok() || !IsQuickToBuild(*market)) return;
  market->speed.cache_bytes = 0;
  CheckMessage(Market::Build(*std::move(market)).status());
}

}  // namespace plimsoll::fuzz
