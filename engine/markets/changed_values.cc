#include "plimsoll/engine/markets/changed_values.h"

#include <vector>

namespace plimsoll {
namespace {

using FactorValue = ChangedValues::FactorValue;

std::vector<FactorValue> FactorValuesOf(const MarketData& data) {
  std::vector<FactorValue> values;
  values.reserve(data.factors.size());
  for (const Factor& factor : data.factors) values.push_back({factor.value, factor.cleared});
  for (const Curve& curve : data.curves) {
    for (const Pillar& pillar : curve.pillars) {
      if (pillar.quote) values[pillar.factor].quote = pillar.quote->series.value;
    }
  }
  return values;
}

void SetFactorValues(const ChangedValues::ByPlace<FactorValue>& changed, MarketData& data) {
  for (const auto& [place, now] : changed) {
    data.factors.at(place).value = now.value;
    data.factors.at(place).cleared = now.cleared;
  }
  for (Curve& curve : data.curves) {
    for (Pillar& pillar : curve.pillars) {
      const auto now = changed.find(pillar.factor);
      if (pillar.quote && now != changed.end()) pillar.quote->series.value = now->second.quote;
    }
  }
}

// `changing(entry)` gives the part of an entry that a change of values can alter.
template <typename Entry, typename Changing>
ChangedValues::ByPlace<Entry> ChangedEntries(const std::vector<Entry>& before,
                                             const std::vector<Entry>& after,
                                             const Changing& changing) {
  ChangedValues::ByPlace<Entry> changed;
  for (uint32_t place = 0; place < after.size(); ++place) {
    if (changing(before.at(place)) != changing(after[place])) changed.emplace(place, after[place]);
  }
  return changed;
}

template <typename Number>
ChangedValues::ByKey<Number> ChangedKeys(const std::map<std::string, LiveValue<Number>>& before,
                                         const std::map<std::string, LiveValue<Number>>& after) {
  ChangedValues::ByKey<Number> changed;
  auto old = before.begin();
  for (const auto& [key, now] : after) {
    for (; old != before.end() && old->first < key; ++old) changed[old->first] = std::nullopt;
    const bool was_there = old != before.end() && old->first == key;
    if (!was_there || old->second != now) changed[key] = now;
    if (was_there) ++old;
  }
  for (; old != before.end(); ++old) changed[old->first] = std::nullopt;
  return changed;
}

template <typename Entry>
void SetEntries(const ChangedValues::ByPlace<Entry>& changed, std::vector<Entry>& list) {
  for (const auto& [place, entry] : changed) list.at(place) = entry;
}

template <typename Number>
void SetKeys(const ChangedValues::ByKey<Number>& changed,
             std::map<std::string, LiveValue<Number>>& live) {
  for (const auto& [key, value] : changed) {
    live.erase(key);
    if (value) live.emplace(key, *value);
  }
}

}  // namespace

ChangedValues ChangedValues::Between(const MarketDefinition& before,
                                     const MarketDefinition& after) {
  const MarketData& from = before.data;
  const MarketData& to = after.data;
  return {
      .futures = ChangedEntries(from.listed.futures, to.listed.futures, std::identity()),
      .options = ChangedEntries(from.listed.options, to.listed.options,
                                std::mem_fn(&ListedOption::settlement_price)),
      .commodities =
          ChangedEntries(from.commodities, to.commodities, std::mem_fn(&Commodity::price)),
      .factors = ChangedEntries(FactorValuesOf(from), FactorValuesOf(to), std::identity()),
      .bonds = ChangedEntries(from.bonds, to.bonds,
                              [](const Bond& bond) { return std::pair(bond.price, bond.spread); }),
      .rates = ChangedKeys(before.live.rates, after.live.rates),
      .prices = ChangedKeys(before.live.prices, after.live.prices)};
}

void ChangedValues::ApplyTo(MarketDefinition& definition) const {
  MarketData& data = definition.data;
  SetEntries(futures, data.listed.futures);
  SetEntries(options, data.listed.options);
  SetEntries(commodities, data.commodities);
  SetEntries(bonds, data.bonds);
  SetFactorValues(factors, data);
  SetKeys(rates, definition.live.rates);
  SetKeys(prices, definition.live.prices);
  data.unrecorded_until = data.unrecorded_until.value_or(data.as_of);
  ++definition.version;
}

}  // namespace plimsoll
