#pragma once

#include "plimsoll/server/api/http/routes.h"
#include "plimsoll/server/json/json_writer.h"

// The monitor's documents about the market and about the server itself.
namespace plimsoll {

// Writes /api/v1/market. A member gets what it could ask for over gRPC, and the rest as null.
absl::Status WriteMarket(const HttpCall& call, JsonWriter& json);

// Returns /metrics, in Prometheus's text format.
std::string MetricsText(const HttpCall& call);

}  // namespace plimsoll
