#pragma once

#include <functional>
#include <span>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

// Returns the log likelihood of `changes` under the model. It is not finite if the model explodes
// on them. If `slopes` is not null, each parameter in it is set to the derivative of the log
// likelihood by that parameter. One backward pass gives them all.
double LogLikelihood(const VolatilityModel& model, Distribution distribution,
                     std::span<const double> changes, VolatilityModel* slopes = nullptr);

// Returns the log likelihood's derivative by one coordinate of `point`, where `model_at` maps a
// point to a model and `slopes` came from LogLikelihood at `point`. It uses the chain rule. So only
// `model_at`, which is cheap, is differenced by `step`, and never the likelihood.
double SlopeAlong(const VolatilityModel& slopes,
                  const std::function<VolatilityModel(std::span<const double>)>& model_at,
                  std::vector<double> point, size_t coordinate, double step);

}  // namespace plimsoll
