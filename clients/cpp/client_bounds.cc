// The calls about price limits and corridors.

#include "plimsoll/clients/cpp/calls.h"

namespace plimsoll {

absl::StatusOr<WideningResult> Client::WidenLimit(const Widening& widening) const {
  return Decode<WideningResult>(connection_->Call(connection_->operations, &Operator::WidenLimit,
                                                  Encode<v1::WidenLimitRequest>(widening)));
}

absl::StatusOr<ShiftResult> Client::ShiftBounds(const BoundShift& shift) const {
  return Decode<ShiftResult>(connection_->Call(connection_->operations, &Operator::ShiftBounds,
                                               Encode<v1::ShiftBoundsRequest>(shift)));
}

absl::StatusOr<std::vector<ShiftEvent>> Client::ReportQuotes(const BestQuotes& quotes) const {
  PLIMSOLL_ASSIGN(const auto response,
                  connection_->Call(connection_->gateway, &Gateway::ReportQuotes,
                                    Encode<v1::ReportQuotesRequest>(quotes)));
  std::vector<ShiftEvent> events;
  PLIMSOLL_TRY(wire::AppendAll(response.events(), events));
  return events;
}

absl::StatusOr<bool> Client::DismissShift(const ShiftTarget& target) const {
  v1::DismissShiftRequest request;
  wire::Write(target, request.mutable_target());
  PLIMSOLL_ASSIGN(const auto response,
                  connection_->Call(connection_->operations, &Operator::DismissShift, request));
  return response.dismissed();
}

absl::Status Client::SetAutomaticShifts(const std::string& commodity, bool automatic) const {
  v1::SetAutomaticShiftsRequest request;
  request.set_commodity(commodity);
  request.set_automatic(automatic);
  return connection_->Call(connection_->operations, &Operator::SetAutomaticShifts, request)
      .status();
}

absl::StatusOr<ShiftStatus> Client::GetShifts() const {
  return Decode<ShiftStatus>(
      connection_->Call(connection_->operations, &Operator::GetShifts, v1::GetShiftsRequest()));
}

absl::Status Client::WatchShifts(uint64_t after,
                                 const std::function<bool(const ShiftEvent&)>& take) const {
  v1::WatchShiftsRequest request;
  request.set_after(after);
  return connection_->Follow<v1::WatchShiftsResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->gateway.WatchShifts(context, request);
      },
      [&](const v1::WatchShiftsResponse& response) -> absl::StatusOr<bool> {
        ShiftEvent event;
        PLIMSOLL_TRY(wire::Read(response.event(), event));
        return take(event);
      });
}

absl::StatusOr<BaseMargins> Client::GetBaseMargins() const {
  BaseMargins margins;
  PLIMSOLL_TRY(connection_->ReadPages<v1::GetBaseMarginsResponse>(
      [&](grpc::ClientContext* context) { return connection_->member.GetBaseMargins(context, {}); },
      [&](const v1::GetBaseMarginsResponse& page) {
        margins.market_version = page.market_version();
        return wire::AppendAll(page.instruments(), margins.instruments);
      }));
  return margins;
}

absl::StatusOr<std::vector<Corridors>> Client::GetCorridors(const std::string& commodity,
                                                            const std::vector<int>& days) const {
  v1::GetCorridorsRequest request;
  request.set_commodity(commodity);
  request.mutable_days()->Add(days.begin(), days.end());
  std::vector<Corridors> all;
  PLIMSOLL_TRY(connection_->ReadPages<v1::GetCorridorsResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->gateway.GetCorridors(context, request);
      },
      [&](const v1::GetCorridorsResponse& one) {
        return wire::Read(one.corridors(), all.emplace_back());
      }));
  return all;
}

}  // namespace plimsoll
