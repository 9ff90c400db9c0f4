#pragma once

#include <optional>

#include "plimsoll/engine/model/volatility_model.h"

namespace plimsoll {

// A fit assumes that the residuals have one of these distributions, scaled to a variance of 1. GED
// is the generalised error distribution.
enum class Distribution : uint8_t { kNormal, kStudent, kGed };

constexpr Names<Distribution, 3> NamesOf(Distribution /*tag*/) {
  return {{{Distribution::kNormal, "normal"},
           {Distribution::kStudent, "student"},
           {Distribution::kGed, "ged"}}};
}

// Orders holds the lengths of two lists of lags, as the (1,1) of garch(1,1) does.
struct Orders {
  size_t first = 0;
  size_t second = 0;
  bool operator==(const Orders&) const = default;
};

// A ModelForm is a kind of VolatilityModel whose parameters are still to be fitted.
struct ModelForm {
  VarianceModel variance = VarianceModel::kGarch;
  Orders arma;            // These are the lengths of `ar` and `ma`.
  Orders order = {1, 1};  // These are the lengths of `alpha` and `beta`.
  bool constant = false;  // If true, `mean` is fitted; otherwise it is zero.
  Distribution distribution = Distribution::kNormal;
  // If this is set, ewma uses it as its decay and does not fit one. So does the ewma that replaces
  // a failed fit.
  std::optional<double> lambda;
};

}  // namespace plimsoll
