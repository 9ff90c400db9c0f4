#pragma once

#include <string>

#include "plimsoll/engine/model/volatility_model.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

// Writes the fields `model`, `arma`, `order`, `parameters` and `fallback`.
void WriteModel(const VolatilityModel& model, const std::string& fallback, JsonWriter& json);

// Returns a table for the market file that pins the factor's model, to the last bit.
std::string ModelToml(const std::string& factor, const VolatilityModel& model,
                      const std::string& fallback);

}  // namespace plimsoll
