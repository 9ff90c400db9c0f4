#pragma once

#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

// A Fit is a model whose parameters have been found for one history.
struct Fit {
  // These are Akaike's and the Bayesian information criteria. They weigh the likelihood against the
  // number of parameters, and lower is better.
  double Aic() const;
  double Bic() const;

  ModelForm form;
  VolatilityModel model;
  double log_likelihood = 0;
  size_t free_parameters = 0;
  size_t observations = 0;
  // If the fit failed, this says why, and `form` and `model` are an ewma in place of what was asked
  // for. Otherwise it is empty.
  std::string fallback;
};

// Fails if the changes are all the same, or too few. A fit needs at least 50, and ten for each
// parameter.
absl::Status CheckFittable(const ModelForm& form, std::span<const double> changes);

// Finds the stationary model of that form under which `changes` are most likely, searching from
// several starting points. The result does not depend on the series' scale, and is the same on
// every run. A failure gives an ewma, with the reason in `fallback`.
Fit FitModel(const ModelForm& form, std::span<const double> changes);

// Fits each form, in parallel, and returns the fits by BIC, best first. Those that fail are left
// out.
std::vector<Fit> RankByBic(std::span<const ModelForm> forms, std::span<const double> changes);

}  // namespace plimsoll
