#pragma once

#include <optional>

#include "plimsoll/engine/model/volatility_model.h"

namespace plimsoll {

// Of the errors, each scaled to unit variance.
enum class Distribution : uint8_t { kNormal, kStudent, kGed };

constexpr Names<Distribution, 3> NamesOf(Distribution /*tag*/) {
  return {{{Distribution::kNormal, "normal"},
           {Distribution::kStudent, "student"},
           {Distribution::kGed, "ged"}}};
}

struct Orders {
  size_t first = 0;
  size_t second = 0;
  bool operator==(const Orders&) const = default;
};

// A model whose parameters are still to be found.
struct ModelForm {
  VarianceModel variance = VarianceModel::kGarch;
  Orders arma;            // of ar and ma
  Orders order = {1, 1};  // of alpha and beta
  bool constant = false;
  Distribution distribution = Distribution::kNormal;
  std::optional<double> lambda;  // fixes ewma's decay, and that of a fallback
};

}  // namespace plimsoll
