#pragma once

#include <map>
#include <optional>
#include <string>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// What an intraday change of values did to a definition. The journal keeps this in place of the
// whole definition, whose histories such a change leaves as they are.
struct ChangedValues {
  struct FactorValue {
    std::optional<double> value;
    std::optional<double> cleared;
    std::optional<double> quote;  // This is the par quote of its pillar, if it is bootstrapped.

    bool operator==(const FactorValue&) const = default;
  };
  // The entries of a list that changed, each under its place there.
  template <typename Entry>
  using ByPlace = std::map<uint32_t, Entry>;
  // The live values that changed. An empty one has been dropped.
  template <typename Number>
  using ByKey = std::map<std::string, std::optional<LiveValue<Number>>>;

  // The two may differ only in today's values, and in the version by one.
  static ChangedValues Between(const MarketDefinition& before, const MarketDefinition& after);

  // Throws out_of_range if the definition has nothing at some place.
  void ApplyTo(MarketDefinition& definition) const;
  // False if only futures, options and commodities have changed, so the scenario vectors stand.
  bool MovesVectors() const { return !factors.empty() || !bonds.empty(); }

  ByPlace<Future> futures;
  ByPlace<ListedOption> options;
  ByPlace<Commodity> commodities;
  ByPlace<FactorValue> factors;
  ByPlace<Bond> bonds;
  ByKey<double> rates;
  ByKey<Decimal> prices;
};

}  // namespace plimsoll
