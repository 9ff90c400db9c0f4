#pragma once

#include <algorithm>
#include <array>

#include "plimsoll/engine/markets/listed/listed_items.h"

// Helpers that the source files of SectionSums share.
namespace plimsoll {

// A group's rows 0 and 1 are its two views. With price advantage, these rows hold what the gains of
// its buy orders and of its sell orders add.
inline constexpr size_t kBuyGainsRow = 2;
inline constexpr size_t kSellGainsRow = 3;
inline constexpr std::array<Ticks, kMostGridScenarios> kNoResults{};

constexpr uint64_t KeyOf(uint32_t account, uint32_t index) {
  return (uint64_t{account} << 32U) | index;
}
constexpr uint32_t AccountOf(uint64_t key) { return static_cast<uint32_t>(key >> 32U); }
constexpr uint32_t IndexOf(uint64_t key) { return static_cast<uint32_t>(key); }

// A group never counts as a gain, nor as a smaller loss than the minimum on its short options.
constexpr Ticks Cut(Ticks result, Ticks short_minimum) { return std::min(result, -short_minimum); }

template <typename Map>
const typename Map::mapped_type* FindSums(const Map& map, uint64_t key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

// The first row is the view with open orders. Sums that do not exist yet give a row of zeros, and
// those of a lone position give `of_lone`.
template <typename Sums>
const Ticks* FirstRow(const Sums* sums, const Ticks* of_lone) {
  if (sums == nullptr) return kNoResults.data();
  return sums->rows.empty() ? of_lone : sums->rows.data();
}

// Another contract of the same grid, which keeps them all in one list.
inline const Contract& SiblingOf(const Contract& contract, uint32_t index) {
  return *(&contract - contract.index + index);
}

// Tells whether a futures order is priced better than the settlement price, in a section whose
// price advantage lets that gain offset margin.
inline bool HasGain(const ListedItem& order) {
  return order.subaccount.price_advantage && order.contract->kind == ContractKind::kFuture &&
         order.value > 0;
}

// An order's gain counts only while the position is not on the other side.
inline bool GainCounts(bool buys, Decimal position) {
  return buys ? position >= Decimal() : position <= Decimal();
}

}  // namespace plimsoll
