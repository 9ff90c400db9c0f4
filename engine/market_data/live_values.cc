// This file carries live values across a change of market. live_setting.cc sets them.

#include "plimsoll/engine/market_data/live_values.h"

#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

// A LiveLayer applies the earlier live values to a market that is fresh from its files, and
// collects those that stay in force.
class LiveLayer {
 public:
  LiveLayer(const LiveValues& before, const FileDelivery& files, Date as_of,
            std::vector<std::string>& warnings)
      : before_(before), files_(files), as_of_(as_of), warnings_(warnings) {}

  // This must be called before LayHistory, since it reads the history as the files gave it.
  void LayFactor(const std::string& key, Factor& factor) {
    std::optional<LiveValue<double>> live = Surviving(before_.rates, key, factor.value);
    // A `value` in the files was for the files' date. Once the market has moved past that date it
    // is treated as a live value, so that a later observation replaces it.
    if (!live && factor.value && factor.history && files_.as_of < as_of_)
      live = {files_.as_of, *factor.value, factor.value, factor.history->On(files_.as_of)};
    if (!live) return;
    if (const std::optional<Observation> newer = NewerObservation(factor, *live)) {
      if (!factor.value) return;
      live = {newer->date, newer->value, factor.value, newer->value};
    }
    factor.value = live->value;
    kept_.rates.emplace(key, *live);
  }

  template <typename Price>
  void LayPrice(const std::string& key, Price& price) {
    const auto live = Surviving(LivePricesOf(before_, price), key, std::optional(price));
    if (!live) return;
    price = live->value;
    LivePricesOf(kept_, price).emplace(key, *live);
  }

  void LayHistory(const std::string& key, std::shared_ptr<const Series>& series) {
    const auto joined = before_.histories.find(key);
    if (joined == before_.histories.end()) return;
    std::map<Date, std::optional<double>> changes;
    for (const auto& [date, live] : joined->second) {
      const std::optional<double> supplied = series ? series->On(date) : std::nullopt;
      if (supplied && supplied != live.in_files) continue;
      changes[date] = live.value;
      kept_.histories[key][date] = {live.value, supplied};
    }
    series = WithChanges(series, changes);
  }

  LiveValues Finish() { return std::move(kept_); }

 private:
  // Returns the live value under `key`, unless the files now give a different value than they did
  // when it was set.
  template <typename Number>
  std::optional<LiveValue<Number>> Surviving(const std::map<std::string, LiveValue<Number>>& all,
                                             const std::string& key,
                                             const std::optional<Number>& in_files) {
    const auto found = all.find(key);
    if (found == all.end()) return std::nullopt;
    LiveValue<Number> live = found->second;
    bool replaced = in_files && in_files != live.in_files;
    if (live.files_unknown && files_.is_sent) {
      live.files_unknown = false;
      if (replaced) {
        replaced = files_.is_new_day;
        warnings_.push_back(fmt::format(
            "{} was set under an earlier release, which did not keep what the files gave; {}",
            Escape(key), replaced ? "the files' value is taken" : "the value that was set stays"));
      }
    }
    live.in_files = in_files;
    return replaced ? std::nullopt : std::optional(live);
  }

  std::optional<Observation> NewerObservation(const Factor& factor,
                                              const LiveValue<double>& live) const {
    if (!factor.history || factor.history->UpTo(as_of_).empty()) return std::nullopt;
    const Observation last = factor.history->UpTo(as_of_).back();
    const bool newer = last.date == live.date ? last.value != live.observed : last.date > live.date;
    return newer ? std::optional(last) : std::nullopt;
  }

  const LiveValues& before_;
  const FileDelivery& files_;
  const Date as_of_;
  std::vector<std::string>& warnings_;
  LiveValues kept_;
};

template <typename Price>
void RestorePrice(const LiveValues& live, const std::string& key, Price& price) {
  const auto& prices = LivePricesOf(live, price);
  const auto found = prices.find(key);
  if (found == prices.end()) return;
  if constexpr (std::is_same_v<Price, std::optional<Decimal>>) {
    price = found->second.in_files;
  } else {
    price = found->second.in_files.value_or(price);
  }
}

}  // namespace

void RestoreFileValues(const LiveValues& live, MarketData& market) {
  ForEachQuotedFactor(market, [&](const std::string& key, Factor& factor, size_t /*id*/) {
    if (const auto found = live.rates.find(key); found != live.rates.end())
      factor.value = found->second.in_files;
  });
  ForEachPrice(market, [&](const InstrumentPrice& price) {
    std::visit([&](auto* held) { RestorePrice(live, price.Key(), *held); }, price.value);
  });
  ForEachHistory(market, [&](const std::string& key, std::shared_ptr<const Series>& series) {
    const auto joined = live.histories.find(key);
    if (joined == live.histories.end()) return;
    std::map<Date, std::optional<double>> changes;
    for (const auto& [date, observation] : joined->second) changes[date] = observation.in_files;
    series = WithChanges(series, changes);
  });
}

void RestoreDerivedPrices(LiveValues& live, MarketData& market) {
  ForEachPrice(market, [&](const InstrumentPrice& price) {
    if (!price.is_derived) return;
    std::visit(
        [&](auto* held) {
          const std::string key = price.Key();
          RestorePrice(live, key, *held);
          LivePricesOf(live, *held).erase(key);
        },
        price.value);
  });
}

LiveValues ApplyLiveValues(const LiveValues& before, const FileDelivery& files, MarketData& market,
                           std::vector<std::string>& warnings) {
  LiveLayer layer(before, files, market.as_of, warnings);
  ForEachQuotedFactor(market, [&](const std::string& key, Factor& factor, size_t /*id*/) {
    layer.LayFactor(key, factor);
  });
  ForEachPrice(market, [&](const InstrumentPrice& price) {
    if (price.is_derived) return;
    std::visit([&](auto* held) { layer.LayPrice(price.Key(), *held); }, price.value);
  });
  ForEachHistory(market, [&](const std::string& key, std::shared_ptr<const Series>& series) {
    layer.LayHistory(key, series);
  });
  return layer.Finish();
}

absl::Status CheckNoneStale(const LiveValues& live, MarketData& market) {
  Faults faults;
  ForEachQuotedFactor(market, [&](const std::string& key, const Factor& factor, size_t id) {
    const auto found = live.rates.find(key);
    if (found == live.rates.end() || !factor.history) return;
    const Date last = found->second.date;
    if (market.as_of - last > market.max_stale_days)
      faults.Add(At(market.factors[id].name, Stale(market.as_of, last, market.max_stale_days)));
  });
  return faults.ToStatus();
}

std::optional<Date> FirstClearedDate(const LiveValues& live) {
  std::optional<Date> first;
  for (const auto& [key, joined] : live.histories) {
    if (key.starts_with(kIndexPrefix) || joined.empty()) continue;
    first = std::min(first.value_or(joined.begin()->first), joined.begin()->first);
  }
  return first;
}

}  // namespace plimsoll
