#pragma once

#include "plimsoll/server/api/http/routes.h"
#include "plimsoll/server/json/json_writer.h"

// What the monitor says of the market and of the server itself.
namespace plimsoll {

// A member gets what it could ask for over gRPC, and the rest as null.
absl::Status WriteMarket(const HttpCall& call, JsonWriter& json);

std::string MetricsText(const HttpCall& call);

}  // namespace plimsoll
