#pragma once

#include <span>
#include <string>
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

inline constexpr double kDefaultLambda = 0.94;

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
  double shape = 0;  // of the errors that it was fitted under; no scenario depends on it
};

// Refuses parameters that give a negative variance or that explode, naming the key.
absl::Status Validate(const VolatilityModel& model);

// As in "arma(1,0) gjr(1,1)".
std::string Describe(const VolatilityModel& model);

// Whether x(t) = sum coefficients(i) x(t - i) dies away.
bool IsStationary(std::span<const double> coefficients);

}  // namespace plimsoll
