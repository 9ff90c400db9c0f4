#pragma once

#include <array>
#include <span>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

// A SearchSpace gives the optimiser coordinates in which every point between `lower` and `upper` is
// a stationary model of one form. So the search needs only bounds, and no constraint such as alpha
// + beta < 1. The bounds suit changes that are scaled to a root mean square of 1.
//
// The lists `ar` and `ma`, and egarch's `beta`, are given by their partial autocorrelations. A
// garch is given by its persistence, alpha + beta, and by the shares into which that is split: a
// persistence of 0.95 and a share of 0.1 mean alpha = 0.095 and beta = 0.855.
class SearchSpace {
 public:
  explicit SearchSpace(const ModelForm& form);

  // Returns the number of coordinates, which is the number of free parameters.
  size_t size() const { return lower_.size(); }
  const std::vector<double>& lower() const { return lower_; }
  const std::vector<double>& upper() const { return upper_; }
  // Returns three points to search from, with a usual, a slow and a quick decay of volatility.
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
