#pragma once

#include <span>
#include <string>

#include "plimsoll/engine/model/fit.h"

// What `fit` prints. `ranking` is empty unless the model was chosen.
namespace plimsoll {

std::string FitJson(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking);
std::string FitText(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking);

}  // namespace plimsoll
