#pragma once

#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

struct Fit {
  double Aic() const;
  double Bic() const;

  ModelForm form;
  VolatilityModel model;
  double log_likelihood = 0;
  size_t free_parameters = 0;
  size_t observations = 0;
  std::string fallback;  // why this is ewma and not what was asked for; empty if the fit converged
};

// An error if the series is constant, or too short for the form.
absl::Status CheckFittable(const ModelForm& form, std::span<const double> changes);

// Maximum likelihood among stationary models, from several starting points. It does not depend on
// the series' scale, and is the same on every run. If it fails, the result is ewma and says why.
Fit FitModel(const ModelForm& form, std::span<const double> changes);

// Fits each form, in parallel, and sorts by BIC, best first. Those that fail are left out.
std::vector<Fit> RankByBic(std::span<const ModelForm> forms, std::span<const double> changes);

}  // namespace plimsoll
