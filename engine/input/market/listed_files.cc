#include "plimsoll/engine/input/market/listed_files.h"

#include <absl/container/flat_hash_map.h>

#include "plimsoll/engine/input/tables/record_table.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/markets/listed/price_limits.h"

namespace plimsoll {
namespace {

constexpr size_t kMostInstruments = 200'000;

// A Record reads the fields of one row. A bad field reads as empty, and its fault is kept for
// status().
class Record {
 public:
  Record(const RecordTable& table, const GridRow& row) : table_(table), row_(row) {}

  void Require(const std::vector<ColumnSpec>& columns) {
    for (const ColumnSpec& column : columns) {
      if (column.required && Text(column.name).empty()) {
        faults_.Add(BadInput("{}: is missing", column.name));
      }
    }
  }

  std::string Text(std::string_view column) const { return std::string(table_.Text(row_, column)); }

  std::optional<Decimal> Number(std::string_view column) {
    return Read<Decimal>(column, [&](std::string_view) { return table_.Number(row_, column); });
  }

  Date Day(std::string_view column) {
    return Read<Date>(column, [&](std::string_view text) { return table_.ReadDate(text); })
        .value_or(Date());
  }

  template <typename Enum>
  Enum Named(std::string_view column) {
    return Read<Enum>(column, ParseName<Enum>).value_or(Enum{});
  }

  absl::Status status() const { return faults_.ToStatus(); }

 private:
  template <typename T, typename Parse>
  std::optional<T> Read(std::string_view column, const Parse& parse) {
    const std::string_view text = table_.Text(row_, column);
    if (text.empty()) return std::nullopt;
    const absl::StatusOr<T> value = parse(text);
    faults_.Add(At(column, value.status()));
    return value.ok() ? std::optional(*value) : std::nullopt;
  }

  const RecordTable& table_;
  const GridRow& row_;
  Faults faults_ = Faults();
};

using PlacesByName = absl::flat_hash_map<std::string, uint32_t>;

// Calls add(record) for each row. `names` has the instruments that were read before, and gains this
// file's, so that no name is used twice.
template <typename Add>
absl::Status ReadInstruments(const ListedFile& file, const std::vector<ColumnSpec>& columns,
                             PlacesByName& names, const Add& add) {
  PLIMSOLL_ASSIGN(const RecordTable table,
                  RecordTable::Read(file.path, columns, file.format, file.read));
  if (names.size() + table.records().size() > kMostInstruments) {
    return BadInput("{}: a market may list at most {} instruments", Label(file.path),
                    kMostInstruments);
  }
  file.notes->insert(file.notes->end(), table.notes().begin(), table.notes().end());
  Faults faults;
  for (const GridRow& row : table.records()) {
    Record record(table, row);
    record.Require(columns);
    const std::string name = record.Text("instrument");
    absl::Status status = CheckId("instrument", name);
    if (status.ok() && !names.emplace(name, names.size()).second) {
      status = BadInput("instrument: {} is listed twice", Quote(name));
    }
    if (status.ok()) status = add(record);
    faults.Add(At(table.Origin(row), status));
  }
  return faults.ToStatus();
}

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

absl::StatusOr<Future> ReadFuture(Record& record) {
  const auto number = [&](std::string_view column) {
    return record.Number(column).value_or(Decimal());
  };
  Future future{.name = record.Text("instrument"),
                .underlying = record.Text("underlying"),
                .expiry = record.Day("expiry"),
                .settlement_price = number("settlement_price"),
                .limit = number("limit"),
                .tick = number("tick"),
                .tick_value = number("tick_value"),
                .min_margin = number("min_margin"),
                .fx_addon = number("fx_addon"),
                .model = record.Named<OptionModel>("model")};
  PLIMSOLL_ASSIGN(future.smile, ReadSmile(record));
  PLIMSOLL_TRY(CheckFuture(future));
  return future;
}

absl::StatusOr<ListedOption> ReadOption(Record& record, const std::vector<Future>& futures,
                                        const PlacesByName& names) {
  ListedOption option{.name = record.Text("instrument"),
                      .call = record.Named<OptionType>("type") == OptionType::kCall,
                      .strike = record.Number("strike").value_or(Decimal()),
                      .expiry = record.Day("expiry"),
                      .style = record.Named<OptionStyle>("style"),
                      .settlement_price = record.Number("settlement_price")};
  const std::optional<Decimal> volatility = record.Number("volatility");
  PLIMSOLL_TRY(record.status());
  const auto place = names.find(record.Text("future"));
  if (place == names.end() || place->second >= futures.size()) {
    return At("future", NoSuchName(futures, record.Text("future"), "future"));
  }
  option.future = place->second;
  const Future& future = futures[option.future];
  if (option.expiry > future.expiry) {
    return BadInput("expiry: {} is after that of its future, {}", option.expiry.ToString(),
                    future.expiry.ToString());
  }
  PLIMSOLL_TRY(CheckPriceOrQuantity("strike", option.strike));
  for (const auto& [field, value] :
       {std::pair{"volatility", volatility}, {"settlement_price", option.settlement_price}}) {
    if (value.value_or(Decimal()) < Decimal()) return BadInput("{}: must not be negative", field);
    PLIMSOLL_TRY(CheckPriceOrQuantity(field, value.value_or(Decimal())));
  }
  if (volatility) option.volatility = volatility->ToDouble();
  if (volatility || future.smile) return option;
  return BadInput("volatility: is missing, and the future {} has no smile", Quote(future.name));
}

}  // namespace

absl::Status ReadFutures(const ListedFile& file, ListedData& listed) {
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
  PlacesByName names;
  return ReadInstruments(file, columns, names, [&](Record& record) {
    PLIMSOLL_ASSIGN(listed.futures.emplace_back(), ReadFuture(record));
    return absl::OkStatus();
  });
}

absl::Status ReadOptions(const ListedFile& file, ListedData& listed) {
  PlacesByName names;
  for (const Future& future : listed.futures) names.emplace(future.name, names.size());
  return ReadInstruments(file,
                         {{"instrument", CellKind::kText, true},
                          {"future", CellKind::kText, true},
                          {"type", CellKind::kText, true, {"call/put", "put/call", "option type"}},
                          {"strike", CellKind::kNumber, true, {"strike price"}},
                          {"expiry", CellKind::kDate, true, {"expiry date", "expiration date"}},
                          {"style", CellKind::kText, true},
                          {"volatility", CellKind::kPercent},
                          {"settlement_price", CellKind::kNumber}},
                         names, [&](Record& record) {
                           PLIMSOLL_ASSIGN(listed.options.emplace_back(),
                                           ReadOption(record, listed.futures, names));
                           return absl::OkStatus();
                         });
}

}  // namespace plimsoll
