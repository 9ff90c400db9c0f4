#pragma once

#include "plimsoll/engine/markets/market.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

// Writes the field "bonds", with each bond that is not redeemed under its name. Rates are in
// percent.
void WriteBonds(const Market& market, JsonWriter& json);

// Writes the field "conventions", with the terms that each one supplies under its name.
void WriteConventions(const MarketData& market, JsonWriter& json);

}  // namespace plimsoll
