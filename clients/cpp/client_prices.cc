// The calls of a price feed.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

v1::FeedPricesRequest RequestOfTick(const NamedValues& values) {
  v1::FeedPricesRequest request;
  wire::WriteValues(values, request.mutable_values());
  return request;
}

}  // namespace

absl::StatusOr<PricesResult> Client::SetPrices(const NamedValues& values) const {
  PricesResult result;
  PLIMSOLL_TRY(router_->ToOldest([&](ServerChannel& channel) {
    return channel.Exchange(
        &Operator::FeedPrices, channel.Bulk(),
        [&](ServerChannel::Sink<v1::FeedPricesRequest> sink) { sink.Write(RequestOfTick(values)); },
        [&](const v1::FeedPricesResponse& response) { return wire::Read(response, result); });
  }));
  return result;
}

absl::Status Client::FeedPrices(
    const std::function<std::optional<NamedValues>(const std::stop_token&)>& next,
    const std::function<void(const PricesResult&, uint64_t ticks)>& take) const {
  bool has_sent = false;
  uint64_t sent = 0;
  uint64_t in_force = 0;
  const auto send = [&](auto& stream, const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const std::optional<NamedValues> tick = next(stop);
      has_sent = has_sent || tick.has_value();
      if (!tick || !stream.Write(RequestOfTick(*tick))) return;
      ++sent;
    }
  };
  const auto deliver = [&](const v1::FeedPricesResponse& response) {
    PricesResult result;
    if (!response.error().empty() || !wire::Read(response, result).ok()) return false;
    in_force = response.ticks();
    take(result, in_force);
    return true;
  };
  // Once a tick has gone, a second stream would silently lack it. So the router must not retry.
  absl::Status ended;
  PLIMSOLL_TRY(router_->ToOldest([&](ServerChannel& channel) {
    if (has_sent) return absl::OkStatus();
    // Only a primary answers this, so no tick is lost to a standby.
    ended = channel.Call(&Operator::GetShifts, v1::GetShiftsRequest()).status();
    if (ended.ok()) ended = channel.Converse(&Operator::FeedPrices, send, deliver);
    return ended;
  }));
  // gRPC shows a server a message that it cannot parse as the end of the stream.
  if (ended.ok() && in_force < sent)
    return BadInput("tick {}: the server cannot read it; a name must be UTF-8 text", in_force + 1);
  return ended;
}

}  // namespace plimsoll
