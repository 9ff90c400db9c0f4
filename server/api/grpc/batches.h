#pragma once

#include "plimsoll/server/api/grpc/dispatcher.h"
#include "plimsoll/v1/gateway.pb.h"

// The handlers of ExecuteBatch and ExecuteStream, which run other commands of table.h in order. An
// error in one command becomes its outcome, and does not stop the rest.
namespace plimsoll {

using CommandStream = grpc::ServerReaderWriter<v1::ExecuteStreamResponse, v1::ExecuteStreamRequest>;

absl::Status Handle(const GrpcCall& call, const v1::ExecuteBatchRequest& request,
                    v1::ExecuteBatchResponse& response);
// `requests` and `responses` are the two directions of one stream.
absl::Status Handle(const GrpcCall& call, CommandStream& requests, CommandStream& responses);

}  // namespace plimsoll
