#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

// An open order may fill or not, so only its losses count.
enum class Posting : uint8_t { kWhole, kLossesOnly };

constexpr Ticks Posted(Ticks amount, Posting posting) {
  return posting == Posting::kWhole ? amount : std::min<Ticks>(amount, 0);
}

struct UnitSketch;

// A risk vector that is never stored: a weighted sum of unit vectors, rounded to ticks. It points
// at those vectors, which must outlive it.
struct Blend {
  static constexpr size_t kMostTerms = 8;

  struct Term {
    const double* changes;
    double weight;                       // ticks for each unit of change
    const UnitSketch* sketch = nullptr;  // only of a vector that lasts as long as its market

    bool operator==(const Term&) const = default;
  };

  // `largest_change` is the greatest size among `changes`.
  void Add(const double* changes, double largest_change, double weight,
           const UnitSketch* sketch = nullptr) {
    terms[count++] = {changes, weight, sketch};
    bound += std::abs(weight) * largest_change;
  }

  std::span<const Term> used() const { return {terms.data(), count}; }

  // One element, with the same bits as the kernels give. Needs `bound` within kLargestGross.
  Ticks At(size_t scenario) const {
    double sum = 0;
    for (size_t t = 0; t < count; ++t) sum += terms[t].weight * terms[t].changes[scenario];
    return RoundTicks(sum);
  }

  std::array<Term, kMostTerms> terms{};
  size_t count = 0;
  double bound = 0;  // no element is larger in size
};

}  // namespace plimsoll
