#pragma once

#include <cstddef>
#include <span>

// The kernels that price in every scenario at once. Each gives the same bits on every instruction
// set, and none allocates. Vectors come from a VectorPool, and are as long as the one written.
namespace plimsoll {

// out = exp(near_weight x near + far_weight x far), with the exponent held within +-700.
void Discount(std::span<double> out, const double* near, double near_weight, const double* far,
              double far_weight);

// sums += weight x values
void AddScaled(std::span<double> sums, double weight, const double* values);

struct ScaledVector {
  double weight;
  const double* values;
};

inline constexpr size_t kMostAtOnce = 8;

// The same for up to that many, one after another, but in one pass: memory serves several streams
// at once. With `from_zero`, `sums` is not read.
void AddAll(std::span<double> sums, std::span<const ScaledVector> terms, bool from_zero);

// sums += weight x start / end x discount
void AddGrowth(std::span<double> sums, double weight, const double* start, const double* end,
               const double* discount);

// values = values x rates - today. Returns the greatest size, or infinity if one is not finite.
double ToChanges(std::span<double> values, const double* rates, double today);

}  // namespace plimsoll
