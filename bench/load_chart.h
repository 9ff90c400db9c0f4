#pragma once

#include <span>

#include "plimsoll/bench/results.h"

namespace plimsoll {

// Latency against offered load as SVG, on logarithmic axes. It needs at least one point.
std::string LoadChart(std::span<const LoadPoint> curve);

}  // namespace plimsoll
