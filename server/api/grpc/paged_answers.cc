#include "plimsoll/server/api/grpc/paged_answers.h"

#include "plimsoll/server/wire/clearing.h"
#include "plimsoll/server/wire/pages.h"

namespace plimsoll {

void SendPages(const std::vector<Corridors>& all,
               grpc::ServerWriter<v1::GetCorridorsResponse>& stream) {
  for (const Corridors& corridors : all) {
    v1::GetCorridorsResponse response;
    wire::Write(corridors, response.mutable_corridors());
    if (!stream.Write(response)) break;
  }
}

void SendPages(const std::vector<AccountLimit>& limits,
               grpc::ServerWriter<v1::ListLimitsResponse>& stream) {
  wire::PageWriter<v1::ListLimitsResponse> pages(stream);
  pages.Add(limits, &v1::ListLimitsResponse::add_limits);
  pages.Flush();
}

void SendPages(const Positions& positions, grpc::ServerWriter<v1::ListPositionsResponse>& stream) {
  wire::PageWriter<v1::ListPositionsResponse> pages(stream);
  pages.Stamp(
      [&](v1::ListPositionsResponse& page) { page.set_market_version(positions.market_version); });
  pages.Add(positions.collateral, &v1::ListPositionsResponse::add_collateral);
  pages.Add(positions.trades, &v1::ListPositionsResponse::add_trades);
  pages.Add(positions.orders, &v1::ListPositionsResponse::add_orders);
  pages.Add(positions.listed, &v1::ListPositionsResponse::add_listed);
  pages.Flush();
}

void SendPages(const Statement& statement, grpc::ServerWriter<v1::GetStatementResponse>& stream) {
  wire::SendStatement(statement, stream, v1::GetStatementResponse());
}

void SendPages(const std::vector<CallRecord>& calls,
               grpc::ServerWriter<v1::ListCallsResponse>& stream) {
  wire::PageWriter<v1::ListCallsResponse> pages(stream);
  pages.Add(calls, &v1::ListCallsResponse::add_calls);
  pages.Flush();
}

void SendPages(const BaseMargins& margins, grpc::ServerWriter<v1::GetBaseMarginsResponse>& stream) {
  wire::PageWriter<v1::GetBaseMarginsResponse> pages(stream);
  pages.Stamp(
      [&](v1::GetBaseMarginsResponse& page) { page.set_market_version(margins.market_version); });
  pages.Add(margins.instruments, &v1::GetBaseMarginsResponse::add_instruments);
  pages.Flush();
}

void SendPages(const Explanation& explanation,
               grpc::ServerWriter<v1::ExplainLimitResponse>& stream) {
  wire::SendExplanation(explanation,
                        [&](const v1::ExplainLimitResponse& page) { return stream.Write(page); });
}

void SendPages(const StressResult& result, grpc::ServerWriter<v1::RunStressResponse>& stream) {
  wire::PageWriter<v1::RunStressResponse> pages(stream);
  wire::Write(result.two_largest, pages.page().mutable_two_largest());
  wire::Write(result.two_largest_groups, pages.page().mutable_two_largest_groups());
  pages.page().set_market_version(result.market_version);
  wire::WriteField(result.faulty, pages.page().mutable_faulty());
  pages.Add(result.codes, &v1::RunStressResponse::add_codes);
  pages.Add(result.groups, &v1::RunStressResponse::add_groups);
  pages.Flush();
}

void SendPages(const std::optional<LoadResult>& result, LoadStream& stream) {
  if (!result) return;
  wire::PageWriter<v1::LoadBookResponse> pages(stream);
  pages.Add(result->collateral, &v1::LoadBookResponse::add_collateral);
  pages.Add(result->trade_values, &v1::LoadBookResponse::add_trade_values);
  pages.Add(result->orders, &v1::LoadBookResponse::add_orders);
  pages.Add(result->accounts, &v1::LoadBookResponse::add_accounts);
  pages.Add(result->trade_notes, &v1::LoadBookResponse::add_trade_notes);
  pages.Add(result->opened_implicitly, &v1::LoadBookResponse::add_opened_implicitly);
  pages.Flush();
}

void SendPages(const ClearingResult& result, ClearingStream& stream) {
  v1::RunClearingResponse first;
  wire::Write(result.market, first.mutable_market());
  bool open = stream.Write(first);
  for (const Statement& statement : result.statements)
    open = open && wire::SendStatement(statement, stream, v1::RunClearingResponse());
}

void SendPages(const Reconciliation& result, grpc::ServerWriter<v1::ReconcileResponse>& stream) {
  wire::PageWriter<v1::ReconcileResponse> pages(stream);
  pages.Stamp([&](v1::ReconcileResponse& page) {
    wire::Write(result.as_of, page.mutable_as_of());
    page.set_market_version(result.market_version);
  });
  pages.Add(result.assets, &v1::ReconcileResponse::add_assets);
  pages.Add(result.unmatched, &v1::ReconcileResponse::add_unmatched);
  pages.Flush();
}

}  // namespace plimsoll
