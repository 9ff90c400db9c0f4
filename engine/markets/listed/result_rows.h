#pragma once

#include <algorithm>
#include <array>

#include "plimsoll/engine/markets/listed/listed_items.h"

// Helpers that the source files of SectionSums share.
namespace plimsoll {

inline constexpr size_t kBuyGainsRow = 2;
inline constexpr size_t kSellGainsRow = 3;
inline constexpr std::array<Ticks, kMostGridScenarios> kNoResults{};

constexpr uint64_t KeyOf(uint32_t account, uint32_t index) {
  return (uint64_t{account} << 32U) | index;
}

// A group never counts as a gain, nor as a smaller loss than the minimum on its short options.
constexpr Ticks Cut(Ticks result, Ticks short_minimum) { return std::min(result, -short_minimum); }

template <typename Map>
const typename Map::mapped_type* FindSums(const Map& map, uint64_t key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

// The first row is the view with open orders. Sums that do not exist yet give a row of zeros.
template <typename Sums>
const Ticks* FirstRow(const Sums* sums) {
  return sums != nullptr ? sums->rows.data() : kNoResults.data();
}

inline bool HasGain(const ListedItem& order) {
  return order.subaccount.price_advantage && order.contract->kind == ContractKind::kFuture &&
         order.value > 0;
}

inline bool GainCounts(bool buys, Decimal position) {
  return buys ? position >= Decimal() : position <= Decimal();
}

}  // namespace plimsoll
