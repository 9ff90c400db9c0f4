#pragma once

#include <vector>

#include "plimsoll/engine/input/market/factor_keys.h"

// These functions read a [curve.N] table. quote_keys.h reads the par quotes that it may have.
namespace plimsoll {

// Returns the curve with no pillars yet.
Curve ReadCurveSettings(const Section& table);

// Returns the factor that each of the curve's pillars starts from.
Factor RatePatternOf(const Section& table);

// Reads the curve's series and `values`. Discount factors become continuous rates.
std::vector<TenorFactor> ReadCurveValues(const Section& table, Date as_of);

}  // namespace plimsoll
