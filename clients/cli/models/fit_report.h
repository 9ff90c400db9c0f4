#pragma once

#include <span>
#include <string>

#include "plimsoll/engine/model/fit.h"

// These functions format what `fit` prints. `ranking` has the models that --choose compared, and is
// empty without that flag.
namespace plimsoll {

std::string FitJson(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking);
std::string FitText(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking);

}  // namespace plimsoll
