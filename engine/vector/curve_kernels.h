#pragma once

#include <array>
#include <cstddef>
#include <span>

// These kernels price cash flows in every scenario at once. Each formula below is applied element
// by element. They give the same bits on every instruction set, and do not allocate. Every vector
// must come from a VectorPool, and be at least as long as the one that is written.
namespace plimsoll {

// Works out a date's discount factors from the rates of the pillars on either side of it:
//   out = exp(near_weight x near + far_weight x far)
// The exponent is clamped to +-700.
void Discount(std::span<double> out, const double* near, double near_weight, const double* far,
              double far_weight);

// Adds a multiple of a vector, such as a payment times its discount factors:
//   sums += weight x values
void AddScaled(std::span<double> sums, double weight, const double* values);

struct ScaledVector {
  double weight;
  const double* values;
};

inline constexpr size_t kMostAtOnce = 8;

// Does AddScaled for up to kMostAtOnce terms, in their order. It makes one pass, which is quicker
// because memory can serve several streams at once. With `from_zero`, the old contents of `sums`
// are ignored.
void AddAll(std::span<double> sums, std::span<const ScaledVector> terms, bool from_zero);

// Adds a floating payment. `start` and `end` are the projection curve's discount factors at the
// ends of the period, so their ratio is what one unit grows to:
//   sums += weight x start / end x discount
void AddGrowth(std::span<double> sums, double weight, const double* start, const double* end,
               const double* discount);

// Adds a payment that is a sum of four weighted vectors, as the interest of an averaged rate is:
//   sums += weight x (the sum of the terms) x discount
void AddDiscounted(std::span<double> sums, double weight, const std::array<ScaledVector, 4>& terms,
                   const double* discount);

// Turns values in some currency into changes from today's value, in the base currency:
//   values = values x rates - today
// Returns the largest absolute change, or infinity if any change is not finite.
double ToChanges(std::span<double> values, const double* rates, double today);

}  // namespace plimsoll
