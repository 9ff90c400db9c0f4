#pragma once

#include <span>

#include "plimsoll/bench/results.h"

namespace plimsoll {

// Draws latency against offered load as SVG, on logarithmic axes. `curve` must not be empty.
std::string LoadChart(std::span<const LoadPoint> curve);

}  // namespace plimsoll
