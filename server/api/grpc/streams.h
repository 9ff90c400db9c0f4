#pragma once

#include "plimsoll/server/api/grpc/dispatcher.h"
#include "plimsoll/server/wire/commands.h"

// The handlers of the commands that write to their stream as they go, rather than make one result.
// table.h marks them InTransport.
namespace plimsoll {

absl::Status Handle(const GrpcCall& call, const v1::WatchShiftsRequest& request,
                    grpc::ServerWriter<v1::WatchShiftsResponse>& stream);
absl::Status Handle(const GrpcCall& call, const v1::WatchLimitsRequest& request,
                    grpc::ServerWriter<v1::WatchLimitsResponse>& stream);
absl::Status Handle(const GrpcCall& call, const v1::TakeBackupRequest& request,
                    grpc::ServerWriter<v1::TakeBackupResponse>& stream);
absl::Status Handle(const GrpcCall& call, const v1::ReadAuditRequest& request,
                    grpc::ServerWriter<v1::ReadAuditResponse>& stream);

}  // namespace plimsoll
