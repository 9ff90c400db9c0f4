// The calls about price limits and corridors.

#include "plimsoll/clients/cpp/calls.h"

namespace plimsoll {

absl::StatusOr<std::vector<ShiftEvent>> Client::ReportQuotes(const BestQuotes& quotes) const {
  PLIMSOLL_ASSIGN(const auto response, CallOldest(*router_, &Gateway::ReportQuotes,
                                                  Encode<v1::ReportQuotesRequest>(quotes)));
  std::vector<ShiftEvent> events;
  PLIMSOLL_TRY(wire::AppendAll(response.events(), events));
  return events;
}

absl::StatusOr<bool> Client::DismissShift(const ShiftTarget& target) const {
  v1::DismissShiftRequest request;
  wire::Write(target, request.mutable_target());
  PLIMSOLL_ASSIGN(const auto response, CallOldest(*router_, &Operator::DismissShift, request));
  return response.dismissed();
}

absl::Status Client::SetAutomaticShifts(const std::string& commodity, bool automatic) const {
  v1::SetAutomaticShiftsRequest request;
  request.set_commodity(commodity);
  request.set_automatic(automatic);
  return CallOldest(*router_, &Operator::SetAutomaticShifts, request).status();
}

absl::StatusOr<ShiftStatus> Client::GetShifts() const {
  return Decode<ShiftStatus>(CallOldest(*router_, &Operator::GetShifts, v1::GetShiftsRequest()));
}

absl::Status Client::WatchShifts(uint64_t after,
                                 const std::function<bool(const ShiftEvent&)>& take) const {
  for (bool broke = true; std::exchange(broke, false);) {
    PLIMSOLL_TRY(router_->ToOldest([&](ServerChannel& channel) {
      v1::WatchShiftsRequest request;
      request.set_after(after);
      const auto began = std::chrono::steady_clock::now();
      absl::Status ended =
          channel.Follow(&Gateway::WatchShifts, request, channel.Bulk(),
                         [&](const v1::WatchShiftsResponse& response) -> absl::StatusOr<bool> {
                           ShiftEvent event;
                           PLIMSOLL_TRY(wire::Read(response.event(), event));
                           after = event.sequence;
                           return take(event);
                         });
      // A stream that broke after it had been running starts a new period of retries.
      broke = !router_->stands_alone() && Router::IsTransient(ended) &&
              std::chrono::steady_clock::now() - began > kQuickTimeout;
      if (broke) channel.is_reachable = false;
      return broke ? absl::OkStatus() : ended;
    }));
  }
  return absl::OkStatus();
}

absl::StatusOr<BaseMargins> Client::GetBaseMargins() const {
  BaseMargins margins;
  PLIMSOLL_TRY(router_->ToOldest([&](ServerChannel& channel) {
    margins = {};
    return channel.ReadPages(&Member::GetBaseMargins, v1::GetBaseMarginsRequest(),
                             [&](const v1::GetBaseMarginsResponse& page) {
                               margins.market_version = page.market_version();
                               return wire::AppendAll(page.instruments(), margins.instruments);
                             });
  }));
  return margins;
}

absl::StatusOr<std::vector<Corridors>> Client::GetCorridors(const std::string& commodity,
                                                            const std::vector<int>& days) const {
  v1::GetCorridorsRequest request;
  request.set_commodity(commodity);
  request.mutable_days()->Add(days.begin(), days.end());
  std::vector<Corridors> all;
  PLIMSOLL_TRY(router_->ToOldest([&](ServerChannel& channel) {
    all.clear();
    return channel.ReadPages(&Gateway::GetCorridors, request,
                             [&](const v1::GetCorridorsResponse& one) {
                               return wire::Read(one.corridors(), all.emplace_back());
                             });
  }));
  return all;
}

}  // namespace plimsoll
