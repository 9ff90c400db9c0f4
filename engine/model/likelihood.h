#pragma once

#include <functional>
#include <span>
#include <vector>

#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

// The log likelihood of `changes`; not finite if the model explodes on them. If `slopes` is given,
// each of its parameters receives the derivative by that one, from a single backward pass.
double LogLikelihood(const VolatilityModel& model, Distribution distribution,
                     std::span<const double> changes, VolatilityModel* slopes = nullptr);

// The chain rule, for a model that is a smooth function of a point: the likelihood's derivative by
// one coordinate. Only that cheap function is differenced, by `step`, and never the likelihood.
double SlopeAlong(const VolatilityModel& slopes,
                  const std::function<VolatilityModel(std::span<const double>)>& model_at,
                  std::vector<double> point, size_t coordinate, double step);

}  // namespace plimsoll
