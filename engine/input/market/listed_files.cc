#include "plimsoll/engine/input/market/listed_files.h"

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/markets/listed/price_limits.h"

namespace plimsoll {
namespace {

constexpr size_t kMostInstruments = 200'000;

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

absl::Status ReadFutures(const InstrumentFile& file, ListedData& listed) {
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
  return ReadInstruments(file, columns, kMostInstruments, names, [&](Record& record) {
    PLIMSOLL_ASSIGN(listed.futures.emplace_back(), ReadFuture(record));
    return absl::OkStatus();
  });
}

absl::Status ReadOptions(const InstrumentFile& file, ListedData& listed) {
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
                         kMostInstruments, names, [&](Record& record) {
                           PLIMSOLL_ASSIGN(listed.options.emplace_back(),
                                           ReadOption(record, listed.futures, names));
                           return absl::OkStatus();
                         });
}

}  // namespace plimsoll
