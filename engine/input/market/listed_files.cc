#include "plimsoll/engine/input/market/listed_files.h"

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/markets/listed/price_limits.h"

namespace plimsoll {
namespace {

absl::StatusOr<std::optional<Smile>> ReadSmile(Record& record) {
  Smile smile;
  bool any = false;
  for (const auto& [column, member] : {std::pair{"s", &Smile::s},
                                       {"a", &Smile::a},
                                       {"b", &Smile::b},
                                       {"c", &Smile::c},
                                       {"d", &Smile::d},
                                       {"e", &Smile::e}}) {
    const std::optional<Decimal> value = record.Number(column);
    smile.*member = value.value_or(Decimal()).ToDouble();
    any = any || value;
  }
  PLIMSOLL_TRY(record.status());
  if (any && record.Text("a").empty()) return BadInput("a: is missing, and a smile needs it");
  return any ? std::optional(smile) : std::nullopt;
}

absl::StatusOr<FutureListing> ReadFutureRow(Record& record) {
  const auto number = [&](std::string_view column) {
    return record.Number(column).value_or(Decimal());
  };
  FutureListing listing{.instrument = record.Text("instrument"),
                        .underlying = record.Text("underlying"),
                        .expiry = record.Day("expiry"),
                        .settlement_price = number("settlement_price"),
                        .limit = number("limit"),
                        .tick = number("tick"),
                        .tick_value = number("tick_value"),
                        .min_margin = number("min_margin"),
                        .fx_addon = number("fx_addon"),
                        .model = record.Named<OptionModel>("model")};
  PLIMSOLL_ASSIGN(listing.smile, ReadSmile(record));
  return listing;
}

absl::StatusOr<OptionListing> ReadOptionRow(Record& record) {
  OptionListing listing{.instrument = record.Text("instrument"),
                        .future = record.Text("future"),
                        .type = record.Named<OptionType>("type"),
                        .strike = record.Number("strike").value_or(Decimal()),
                        .expiry = record.Day("expiry"),
                        .style = record.Named<OptionStyle>("style"),
                        .volatility = record.Number("volatility"),
                        .settlement_price = record.Number("settlement_price")};
  PLIMSOLL_TRY(record.status());
  return listing;
}

std::vector<ColumnSpec> FutureColumns() {
  std::vector<ColumnSpec> columns = {
      {"instrument", CellKind::kText, true},
      {"expiry", CellKind::kDate, true, {"expiry date", "expiration date"}},
      {"settlement_price", CellKind::kNumber, true},
      {"limit", CellKind::kNumber, true},
      {"tick", CellKind::kNumber, true, {"tick size"}},
      {"tick_value", CellKind::kNumber, true},
      {"underlying"},
      {"min_margin", CellKind::kPercent},
      {"fx_addon", CellKind::kPercent},
      {"model"}};
  for (const char* name : {"s", "a", "b", "c", "d", "e"})
    columns.push_back({name, CellKind::kNumber});
  return columns;
}

std::vector<ColumnSpec> OptionColumns() {
  return {{"instrument", CellKind::kText, true},
          {"future", CellKind::kText, true},
          {"type", CellKind::kText, true, {"call/put", "put/call", "option type"}},
          {"strike", CellKind::kNumber, true, {"strike price"}},
          {"expiry", CellKind::kDate, true, {"expiry date", "expiration date"}},
          {"style", CellKind::kText, true},
          {"volatility", CellKind::kPercent},
          {"settlement_price", CellKind::kNumber}};
}

}  // namespace

absl::Status ReadFutures(const InstrumentFile& file, ListedData& listed) {
  PlacesByName names;
  return ReadInstruments(file, FutureColumns(), kMostInstruments, names, [&](Record& record) {
    PLIMSOLL_ASSIGN(const FutureListing listing, ReadFutureRow(record));
    PLIMSOLL_ASSIGN(listed.futures.emplace_back(), FutureOf(listing));
    return absl::OkStatus();
  });
}

absl::Status ReadOptions(const InstrumentFile& file, ListedData& listed) {
  PlacesByName names;
  for (const Future& future : listed.futures) names.emplace(future.name, names.size());
  return ReadInstruments(file, OptionColumns(), kMostInstruments, names, [&](Record& record) {
    PLIMSOLL_ASSIGN(const OptionListing listing, ReadOptionRow(record));
    const auto place = names.find(listing.future);
    const bool is_future = place != names.end() && place->second < listed.futures.size();
    PLIMSOLL_ASSIGN(
        listed.options.emplace_back(),
        OptionOf(listing, listed.futures, is_future ? std::optional(place->second) : std::nullopt));
    return absl::OkStatus();
  });
}

absl::Status ReadListings(const ListingFiles& files, MarketChange& change,
                          std::vector<std::string>& notes) {
  TomlDocument document{.read = ReadBytes};
  PlacesByName names;
  Faults faults;
  const auto read = [&](const std::filesystem::path& path, const std::vector<ColumnSpec>& columns,
                        const std::function<absl::Status(Record&)>& add) {
    if (!path.empty())
      faults.Add(
          ReadInstruments({document, path, files.format}, columns, kMostInstruments, names, add));
  };
  read(files.futures, FutureColumns(), [&](Record& record) {
    PLIMSOLL_ASSIGN(change.futures.emplace_back(), ReadFutureRow(record));
    return FutureOf(change.futures.back()).status();
  });
  read(files.options, OptionColumns(), [&](Record& record) {
    PLIMSOLL_ASSIGN(change.options.emplace_back(), ReadOptionRow(record));
    return absl::OkStatus();
  });
  notes = std::move(document.notes);
  return faults.ToStatus();
}

}  // namespace plimsoll
