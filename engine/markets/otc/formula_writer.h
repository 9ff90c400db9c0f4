#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/cash_flows.h"
#include "plimsoll/engine/markets/otc/factor_vectors.h"

namespace plimsoll {

// Turns a deal's legs into a Formula, in which each discount factor appears once. It mirrors what
// the Pricer does for a whole vector. It allocates nothing once built. Both arguments must outlive
// it.
class FormulaWriter {
 public:
  FormulaWriter(const MarketData& market, const FactorVectors& factors);

  void Clear();
  // Gives false if the formula has no room for the leg's flows. The leg's `today` is left at zero.
  bool Add(const Leg& leg, std::span<const Flow> flows);

  const Formula& formula() const { return formula_; }
  void SetToday(size_t leg, double today) { formula_.legs.at(leg).today = today; }

 private:
  // The discount factors are found through an open hash table of their indices. A slot counts as
  // taken only if the entry that it names points back at it, so the table needs no clearing.
  struct Entry {
    uint64_t key;
    size_t slot;
  };
  static constexpr size_t kSlots = 2 * Formula::kMostDiscounts;

  uint16_t DiscountOf(CurveId curve, Date date);
  void AddOption(const Leg& leg, Formula::Leg& written);
  Column Use(Column column);

  const MarketData* market_;
  const FactorVectors* factors_;
  Formula formula_;
  std::vector<uint16_t> slots_;
  std::vector<Entry> entries_;
  std::vector<uint8_t> is_used_;  // There is one for each column.
};

}  // namespace plimsoll
