#pragma once

#include <grpcpp/support/sync_stream.h>

#include "plimsoll/server/api/commands/handlers.h"
#include "plimsoll/v1/operator.pb.h"

// Gathers a book or a market that the operator sends as a stream of pages.
namespace plimsoll {

using LoadStream = grpc::ServerReaderWriter<v1::LoadBookResponse, v1::LoadBookRequest>;
using ClearingStream = grpc::ServerReaderWriter<v1::RunClearingResponse, v1::RunClearingRequest>;

absl::Status Receive(LoadStream& stream, BookUpload& out);
absl::Status Receive(grpc::ServerReader<v1::UpdateMarketRequest>& stream, MarketUpload& out);
absl::Status Receive(ClearingStream& stream, MarketUpload& out);

}  // namespace plimsoll
