#pragma once

#include "plimsoll/server/api/grpc/dispatcher.h"
#include "plimsoll/server/wire/commands.h"

namespace plimsoll {

using PriceStream = grpc::ServerReaderWriter<v1::FeedPricesResponse, v1::FeedPricesRequest>;

// Serves FeedPrices. This thread reads the ticks and folds them together, while another applies
// whatever has gathered.
absl::Status Handle(const GrpcCall& call, PriceStream& requests, PriceStream& responses);

}  // namespace plimsoll
