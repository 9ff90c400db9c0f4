#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

// Counting says how much of a deal's result counts toward a code's. A trade counts whole. An open
// order may fill or not, so only its losses count.
enum class Counting : uint8_t { kWhole, kLossesOnly };

// Returns the part of `amount` that counts under `counting`.
constexpr Ticks Posted(Ticks amount, Counting counting) {
  return counting == Counting::kWhole ? amount : std::min<Ticks>(amount, 0);
}

class OrderFormula;
struct UnitSketch;

// A Blend is a deal's risk vector, held as a weighted sum of unit vectors so that it need never be
// stored. A unit vector is the change in value of one unit of a leg. In scenario s the blend is
//
//   round(sum over the terms of weight x changes[s])
//
// It points at the unit vectors, which must outlive it.
struct Blend {
  static constexpr size_t kMostTerms = 8;

  struct Term {
    const double* changes;  // This is the unit vector.
    double weight;          // It turns a unit's change into ticks.
    // The sketch has the unit vector's 16-bit copy and its extremes. It is null unless the vector
    // was made in advance, and so lives as long as the market.
    const UnitSketch* sketch = nullptr;

    bool operator==(const Term&) const = default;
  };

  // Adds a term; there must be room for it. `largest_change` is the largest absolute value in
  // `changes`.
  void Add(const double* changes, double largest_change, double weight,
           const UnitSketch* sketch = nullptr) {
    terms[count++] = {changes, weight, sketch};
    bound += std::abs(weight) * largest_change;
  }

  std::span<const Term> used() const { return {terms.data(), count}; }

  // Returns the blend in one scenario, with the same bits as the kernels give. `bound` must be at
  // most kLargestGross.
  Ticks At(size_t scenario) const {
    double sum = 0;
    for (size_t t = 0; t < count; ++t) sum += terms[t].weight * terms[t].changes[scenario];
    return RoundTicks(sum);
  }

  std::array<Term, kMostTerms> terms{};
  size_t count = 0;
  double bound = 0;  // No scenario's result is larger than this in absolute value.
  // If this is set, the unit vectors are filled in only where the formula has been asked to.
  OrderFormula* formula = nullptr;
};

}  // namespace plimsoll
