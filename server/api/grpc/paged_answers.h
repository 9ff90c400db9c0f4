#pragma once

#include "plimsoll/server/api/grpc/uploads.h"
#include "plimsoll/server/wire/commands.h"

// Sends a result that may be too long for one message down its stream. If the reader leaves, the
// rest is dropped.
namespace plimsoll {

void SendPages(const std::vector<Corridors>& all,
               grpc::ServerWriter<v1::GetCorridorsResponse>& stream);
void SendPages(const std::vector<AccountLimit>& limits,
               grpc::ServerWriter<v1::ListLimitsResponse>& stream);
void SendPages(const Positions& positions, grpc::ServerWriter<v1::ListPositionsResponse>& stream);
void SendPages(const Statement& statement, grpc::ServerWriter<v1::GetStatementResponse>& stream);
void SendPages(const std::vector<CallRecord>& calls,
               grpc::ServerWriter<v1::ListCallsResponse>& stream);
void SendPages(const BaseMargins& margins, grpc::ServerWriter<v1::GetBaseMarginsResponse>& stream);
void SendPages(const Explanation& explanation,
               grpc::ServerWriter<v1::ExplainLimitResponse>& stream);
void SendPages(const StressResult& result, grpc::ServerWriter<v1::RunStressResponse>& stream);
void SendPages(const std::optional<LoadResult>& result, LoadStream& stream);
void SendPages(const ClearingResult& result, ClearingStream& stream);
void SendPages(const Reconciliation& result, grpc::ServerWriter<v1::ReconcileResponse>& stream);

}  // namespace plimsoll
