// This file sets a live value by its name. live_values.cc carries it to later markets.

#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/live_values.h"
#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

// Records a live value. `now` is the value that was in force. If the key is new, that is the files'
// value, and is kept as such.
template <typename Number>
LiveValue<Number>& RecordLiveValue(std::map<std::string, LiveValue<Number>>& all,
                                   const std::string& key, const std::optional<Number>& now,
                                   Date date, Number value) {
  LiveValue<Number>& live = all.try_emplace(key, LiveValue<Number>{.in_files = now}).first->second;
  live.date = date;
  live.value = value;
  return live;
}

template <typename Price>
void SetPrice(const std::string& key, Price& price, Decimal value, Date as_of, LiveValues& live) {
  if constexpr (std::is_same_v<Price, double>) {
    price = RecordLiveValue(live.rates, key, std::optional(price), as_of, value.ToDouble()).value;
  } else {
    price = RecordLiveValue(live.prices, key, std::optional<Decimal>(price), as_of, value).value;
  }
}

absl::StatusOr<double> FromPercent(std::string_view name, Decimal value) {
  if (value >= Decimal(-99) && value <= Decimal(10'000)) return value.ToDouble() * kPercent;
  return BadInput("{}: must be from -99 to 10000 percent, not {}", name, value.ToString());
}

class ValueSetter {
 public:
  ValueSetter(LiveValues& live, MarketData& market) : live_(live), market_(market) {}

  absl::StatusOr<std::string> SetFixing(std::string_view name, Decimal percent) {
    std::optional<Date> date = market_.as_of;
    if (const size_t at = name.rfind('@'); at != std::string_view::npos) {
      date = Date::Parse(name.substr(at + 1));
      if (!date) return BadInput("{} is not a date such as 2025-06-30", Quote(name.substr(at + 1)));
      name = name.substr(0, at);
    }
    PLIMSOLL_ASSIGN(const uint16_t found, FindByName(market_.indices, name, "index"));
    RateIndex& index = market_.indices[found];
    const std::string key = LiveKey(kIndexPrefix, index.name);
    if (*date > market_.as_of) {
      return BadInput("{}: {} is after the market's date, {}", key, date->ToString(),
                      market_.as_of.ToString());
    }
    PLIMSOLL_ASSIGN(const double rate, FromPercent(key, percent));
    AddToHistory(key, index.fixings, *date, rate);
    return key + "@" + date->ToString();
  }

  absl::StatusOr<std::string> SetFactor(const std::string& name, Decimal value, bool cleared) {
    PLIMSOLL_ASSIGN(const std::vector<FactorId> found, FactorsUnder(market_, name));
    const std::string& full_name = market_.factors[found.front()].name;
    if (std::ranges::count(name, '.') != std::ranges::count(full_name, '.'))
      return BadInput("{} is not one risk factor, as {} is", Quote(name), full_name);
    absl::Status status;
    ForEachQuotedFactor(market_, [&](const std::string& key, Factor& factor, size_t id) {
      if (id == found.front()) status = SetQuoted(key, factor, value, cleared);
    });
    PLIMSOLL_TRY(status);
    return full_name;
  }

 private:
  absl::Status SetQuoted(const std::string& key, Factor& factor, Decimal given, bool cleared) {
    Factor tried = factor;
    PLIMSOLL_ASSIGN(const double value, factor.kind == FactorKind::kFx
                                            ? given.ToDouble()
                                            : FromPercent(factor.name, given));
    if (factor.kind == FactorKind::kFx ? value <= 0
                                       : factor.kind == FactorKind::kVolatility && value < 0)
      return BadInput("{}: must be positive, not {}", factor.name, given.ToString());
    tried.value = value;
    // The jump is checked before the value is added to the history, where it would be compared with
    // itself.
    PLIMSOLL_TRY(TodaysValue(tried, market_).status());
    RecordLiveValue(live_.rates, key, factor.value, market_.as_of, value).observed =
        InFiles(key, factor.history, market_.as_of);
    factor.value = value;
    if (cleared && factor.history) AddToHistory(key, factor.history, market_.as_of, value);
    return absl::OkStatus();
  }

  std::optional<double> InFiles(const std::string& key, const std::shared_ptr<const Series>& series,
                                Date date) const {
    const auto joined = live_.histories.find(key);
    if (joined != live_.histories.end() && joined->second.contains(date))
      return joined->second.at(date).in_files;
    return series ? series->On(date) : std::nullopt;
  }

  void AddToHistory(const std::string& key, std::shared_ptr<const Series>& series, Date date,
                    double value) {
    const LiveObservation observation{value, InFiles(key, series, date)};
    live_.histories[key][date] = observation;
    series = WithChanges(series, {{date, value}});
  }

  LiveValues& live_;
  MarketData& market_;
};

}  // namespace

absl::StatusOr<std::string> SetLiveValue(const std::string& name, Decimal value, bool cleared,
                                         LiveValues& live, MarketData& market) {
  std::optional<absl::StatusOr<InstrumentPrice>> price;
  ForEachPriceList(market, [&](std::string_view prefix, auto& data) {
    if (name.starts_with(prefix)) price = FindPriceToSet(data, name.substr(prefix.size()), value);
  });
  if (price) {
    PLIMSOLL_ASSIGN(const InstrumentPrice found, *price);
    SetLivePrice(found, value, market.as_of, live);
    return found.Key();
  }
  ValueSetter setter(live, market);
  if (name.starts_with(kIndexPrefix))
    return setter.SetFixing(name.substr(kIndexPrefix.size()), value);
  return setter.SetFactor(name, value, cleared);
}

void SetLivePrice(const InstrumentPrice& price, Decimal value, Date as_of, LiveValues& live) {
  std::visit([&](auto* held) { SetPrice(price.Key(), *held, value, as_of, live); }, price.value);
  price.DropImplied();
}

LiveValues InferLiveValues(const std::map<std::string, ValueOnceSet>& set,
                           const MarketData& market) {
  LiveValues live;
  MarketData scratch = market;
  for (const auto& [name, once] : set) {
    scratch.as_of = once.date;
    SetLiveValue(name, once.value, /*cleared=*/false, live, scratch).IgnoreError();
  }
  // `scratch` began as a copy of `market`, so each `in_files` here is the value that is now in
  // force.
  const auto keep_those_in_force = [](auto& all) {
    std::erase_if(all, [](const auto& one) { return one.second.in_files != one.second.value; });
    for (auto& [key, one] : all) one.files_unknown = true;
  };
  keep_those_in_force(live.rates);
  keep_those_in_force(live.prices);
  // The files' value is unknown. For a factor with a history, the best guess is that they gave
  // none.
  ForEachQuotedFactor(scratch, [&](const std::string& key, const Factor& factor, size_t /*id*/) {
    if (factor.history && live.rates.contains(key)) live.rates.at(key).in_files.reset();
  });
  return live;
}

}  // namespace plimsoll
