// The calls that explain a limit, or ask what it would be.

#include "plimsoll/clients/cpp/calls.h"

namespace plimsoll {

absl::StatusOr<Explanation> Client::ExplainLimit(const ExplainQuery& query) const {
  Explanation explanation;
  PLIMSOLL_TRY(connection_->ReadPages<v1::ExplainLimitResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->risk.ExplainLimit(context, Encode<v1::ExplainLimitRequest>(query));
      },
      [&](const v1::ExplainLimitResponse& page) { return wire::Append(page, explanation); }));
  return explanation;
}

absl::StatusOr<WhatIfResult> Client::WhatIf(const Basket& basket) const {
  // The server would say the same, but not of one that is too large to be sent.
  PLIMSOLL_TRY(Basket::CheckSize(basket.size()));
  return Decode<WhatIfResult>(
      connection_->Call(connection_->risk, &Risk::WhatIf, Encode<v1::WhatIfRequest>(basket)));
}

absl::StatusOr<LargestSize> Client::FindLargestSize(const SizeQuery& query) const {
  return Decode<LargestSize>(connection_->Call(connection_->risk, &Risk::FindLargestSize,
                                               Encode<v1::FindLargestSizeRequest>(query)));
}

absl::StatusOr<StressResult> Client::RunStress(const StressQuery& query) const {
  StressResult result;
  PLIMSOLL_TRY(connection_->ReadPages<v1::RunStressResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->risk.RunStress(context, Encode<v1::RunStressRequest>(query));
      },
      [&](const v1::RunStressResponse& page) {
        if (page.has_two_largest()) {
          result.market_version = page.market_version();
          PLIMSOLL_TRY(wire::Read(page.two_largest(), result.two_largest));
        }
        return wire::AppendAll(page.codes(), result.codes);
      }));
  return result;
}

absl::Status Client::WatchLimits(
    const WatchQuery& query,
    const std::function<bool(const std::vector<LimitUpdate>&)>& take) const {
  return connection_->Follow<v1::WatchLimitsResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->risk.WatchLimits(context, Encode<v1::WatchLimitsRequest>(query));
      },
      [&](const v1::WatchLimitsResponse& page) -> absl::StatusOr<bool> {
        std::vector<LimitUpdate> updates;
        updates.reserve(static_cast<size_t>(page.updates_size()));
        PLIMSOLL_TRY(wire::AppendAll(page.updates(), updates));
        return take(updates);
      });
}

}  // namespace plimsoll
