// The calls that explain a limit, or ask what it would be.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/inquiry/stress.h"

namespace plimsoll {

absl::StatusOr<Explanation> Client::ExplainLimit(const ExplainQuery& query) const {
  Explanation explanation;
  PLIMSOLL_TRY(router_->ToHome(query.account, [&](ServerChannel& channel) {
    explanation = {};
    return channel.ReadPages(
        &Risk::ExplainLimit, Encode<v1::ExplainLimitRequest>(query),
        [&](const v1::ExplainLimitResponse& page) { return wire::Append(page, explanation); });
  }));
  return explanation;
}

absl::StatusOr<WhatIfResult> Client::WhatIf(const Basket& basket) const {
  // The server checks the size too, but a basket that is too large to send would never reach it.
  PLIMSOLL_TRY(Basket::CheckSize(basket.size()));
  return SendHome<WhatIfResult>(*router_, &Risk::WhatIf, basket);
}

absl::StatusOr<LargestSize> Client::FindLargestSize(const SizeQuery& query) const {
  return SendHome<LargestSize>(*router_, &Risk::FindLargestSize, query);
}

absl::StatusOr<StressResult> Client::RunStress(const StressQuery& query) const {
  StressResult result;
  const auto add = [&](ServerChannel& channel) {
    return channel.ReadPages(
        &Risk::RunStress, Encode<v1::RunStressRequest>(query),
        [&](const v1::RunStressResponse& page) {
          if (page.has_two_largest()) {
            if (result.market_version != 0 && result.market_version != page.market_version())
              return absl::UnavailableError("the shards are on different markets");
            result.market_version = page.market_version();
          }
          for (const std::string& code : page.faulty()) result.faulty.emplace_back(code);
          return wire::AppendAll(page.codes(), result.codes);
        });
  };
  PLIMSOLL_TRY(ToHomeOrAll(*router_, query.account, [&] { result = {}; }, add));
  Rank(result);
  return result;
}

absl::StatusOr<std::string> Client::GetDayAsJson(const AccountId& code) const {
  PLIMSOLL_ASSIGN(const auto response,
                  CallHome(*router_, &Cluster::GetDay, About<v1::GetDayRequest>(code)));
  return response.json();
}

}  // namespace plimsoll
