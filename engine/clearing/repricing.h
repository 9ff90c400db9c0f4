#pragma once

#include <memory>

#include "plimsoll/engine/accounts/settlement_code.h"
#include "plimsoll/engine/markets/price_moves.h"

namespace plimsoll {

// A code's sums in a snapshot that shares the running one's scenario vectors. It starts from a copy
// of the code's other sums, takes off the holdings whose prices move, and puts them on again at the
// new prices. The sums are exact, so the result is what a whole Revaluation would give.
class Repricing {
 public:
  // Copies what it needs from the code, whose lock the caller holds.
  Repricing(const SettlementCode& code, std::shared_ptr<const Market> next,
            const PriceMoves& moves);

  // Needs no lock. It fails if the holdings no longer fit in the sums, and only a Revaluation can
  // then decide which of them give way.
  absl::Status Run(const Market& running);

  void ApplyTo(SettlementCode& code);
  // The code calls this, to swap its snapshot and its sums for the new ones.
  void SwapWith(std::shared_ptr<const Market>& market, Portfolio& portfolio);

 private:
  absl::Status PostAll(const Market& market, Direction direction);
  absl::Status PostAccount(const Market& market, const AccountHoldings& account,
                           Direction direction);
  absl::Status Post(const Item& item, HeldAs held_as, Direction direction);

  std::shared_ptr<const Market> market_;
  Portfolio sums_;  // The part that has scenario vectors stays empty.
  Holdings moved_;
  RevaluedCode revalued_;
};

}  // namespace plimsoll
