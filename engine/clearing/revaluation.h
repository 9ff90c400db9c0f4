#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "plimsoll/engine/clearing/exchange_revaluation.h"
#include "plimsoll/engine/clearing/otc_revaluation.h"

namespace plimsoll {

// A code's sums in another market, built beside the running ones. Not thread-safe.
class Revaluation {
 public:
  // `from` is the market that the code is on, or null to build everything from nothing. A clearing
  // needs it, and also settles what fell due since its date.
  Revaluation(std::shared_ptr<const Market> to, std::shared_ptr<const Market> from, bool clears);

  // Does most of the first catching up of many codes, on every core. It goes through their deals by
  // date and not by code, so that those with the same flows share their legs. What fails is left
  // for CatchUp to report. All must be new, and to one market.
  static void StartTogether(std::span<Revaluation* const> all,
                            const std::function<Holdings(size_t)>& holdings_of);

  // Gives a count of the slow steps that it took. After an error the revaluation is of no more use.
  absl::StatusOr<size_t> CatchUp(const Holdings& holdings);

  // By account. Once after each catching up.
  std::vector<RevaluationFact> TakeFacts();
  // Swaps them with its own, so a second call undoes the first.
  void Exchange(std::shared_ptr<const Market>& market, Portfolio& portfolio);

 private:
  absl::Status ChargePenalties(const Holdings& holdings, Amounts& balances);
  absl::Status PostBalances(const Amounts& balances);

  std::shared_ptr<const Market> market_;
  std::shared_ptr<const Market> from_;
  bool clears_;
  std::unique_ptr<OtcRevaluation> over_the_counter_;  // null if the two markets share their vectors
  ExchangeRevaluation exchange_;
};

}  // namespace plimsoll
