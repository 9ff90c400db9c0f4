#pragma once

#include <functional>
#include <memory>

#include "plimsoll/engine/clearing/exchange_revaluation.h"
#include "plimsoll/engine/clearing/otc_revaluation.h"

namespace plimsoll {

// A code's sums in another market, built beside the running ones, and what that market does to its
// facts. An order that cannot stand is cancelled. A code whose own holdings are at fault loses its
// orders, gets empty sums and is not settled, so that it holds up no other. Not thread-safe.
class Revaluation {
 public:
  // `from` is the market that the code is on. A restore may give null, to build everything from
  // nothing.
  Revaluation(std::shared_ptr<const Market> to, std::shared_ptr<const Market> from,
              Occasion occasion);

  // Does most of the first catching up of many codes, on every core. It goes through their deals by
  // date and not by code, so that those with the same flows share their legs. What fails is left
  // for CatchUp to report. All must be new, and to one market.
  static void StartTogether(std::span<Revaluation* const> all,
                            const std::function<Holdings(size_t)>& holdings_of);

  // Gives a count of the slow steps that it took.
  size_t CatchUp(const Holdings& holdings);

  // These are of the last catching up. With any fault, the code cannot take up this market.
  const RevaluationFaults& faults() const { return faults_; }
  const OtcRevaluation::Expiries& expiries() const { return expiries_; }
  RevaluedCode TakeFacts() { return std::move(revalued_); }  // with no limits

  // Swaps them with its own, so a second call undoes the first.
  void Exchange(std::shared_ptr<const Market>& market, Portfolio& portfolio);

 private:
  size_t Revalue(const Holdings& holdings);
  void PostBalances(const Amounts& balances);
  void SetAside(const Holdings& holdings, std::string fault);

  std::shared_ptr<const Market> market_;
  std::shared_ptr<const Market> from_;
  Occasion occasion_;
  bool shares_vectors_;  // of the two markets, so that the over-the-counter sums stay as they are
  std::unique_ptr<OtcRevaluation> over_the_counter_;  // null while they do stay
  ExchangeRevaluation exchange_;
  RevaluedCode revalued_;
  RevaluationFaults faults_;
  OtcRevaluation::Expiries expiries_;
};

}  // namespace plimsoll
