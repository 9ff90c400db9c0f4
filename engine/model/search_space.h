#pragma once

#include <array>
#include <span>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

// A box in which every point is a stationary model of one form, for a series of unit size. So the
// optimiser needs bounds and no other constraint.
//
// Lag polynomials are given by their partial autocorrelations. A garch is given by its persistence,
// and by the share of what is left that each coefficient takes in turn.
class SearchSpace {
 public:
  explicit SearchSpace(const ModelForm& form);

  size_t size() const { return lower_.size(); }
  const std::vector<double>& lower() const { return lower_; }
  const std::vector<double>& upper() const { return upper_; }
  // A usual, a slow and a quick decay of volatility.
  const std::vector<std::vector<double>>& starts() const { return starts_; }

  VolatilityModel ModelAt(std::span<const double> point) const;

 private:
  static constexpr size_t kStarts = 3;

  void Add(double lower, double upper, const std::array<double, kStarts>& starts);
  void AddGarch();
  void AddEgarch();

  ModelForm form_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<std::vector<double>> starts_{kStarts};
};

}  // namespace plimsoll
