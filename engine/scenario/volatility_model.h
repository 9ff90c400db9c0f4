#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

enum class VarianceModel : uint8_t { kEwma, kGarch, kGjr, kEgarch };

constexpr Names<VarianceModel, 4> NamesOf(VarianceModel /*tag*/) {
  return {{{VarianceModel::kEwma, "ewma"},
           {VarianceModel::kGarch, "garch"},
           {VarianceModel::kGjr, "gjr"},
           {VarianceModel::kEgarch, "egarch"}}};
}

// An ARMA mean with a variance model, and its parameters. The lists' lengths are the orders, and
// each starts at lag one. `ewma` is held as the `garch` that it equals.
struct VolatilityModel {
  static constexpr size_t kLongestLag = 10;

  static VolatilityModel Ewma(double lambda) {
    return {.variance = VarianceModel::kEwma, .alpha = {1 - lambda}, .beta = {lambda}};
  }

  VarianceModel variance = VarianceModel::kEwma;
  double mean = 0;
  std::vector<double> ar;
  std::vector<double> ma;
  double omega = 0;
  std::vector<double> alpha;
  std::vector<double> alpha_down;  // gjr
  std::vector<double> beta;
  double theta = 0;  // egarch
  double gamma = 0;  // egarch
};

// Refuses parameters that give a negative variance or that explode, naming the key.
absl::Status Validate(const VolatilityModel& model);

// Whether x(t) = sum coefficients(i) x(t - i) dies away.
bool IsStationary(std::span<const double> coefficients);

}  // namespace plimsoll
