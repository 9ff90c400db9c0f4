#pragma once

#include <memory>

#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/limit/portfolio_revaluation.h"

namespace plimsoll {

// What the next snapshot does to one settlement code: its new sums, the orders that are cancelled,
// and at a clearing its payments and charges. It changes nothing in the code until SwapWith.
//
// If the code's own holdings cannot be revalued, it is set aside as faulty: it loses its orders,
// gets empty sums and is not settled. So one code cannot hold up the others. Not thread-safe.
class Revaluation {
 public:
  // A restore may give null for `running`, and everything is then built from nothing.
  Revaluation(std::shared_ptr<const Market> next, std::shared_ptr<const Market> running,
              Occasion occasion);

  // Does most of the first CatchUp of many new revaluations to one snapshot, on every core.
  static void StartTogether(std::span<Revaluation* const> all,
                            const std::function<Holdings(size_t)>& holdings_of);

  // Brings the revaluation up to date with the code's holdings. Call it again whenever they have
  // changed. The result counts the deals that were slow to price.
  size_t CatchUp(const Holdings& holdings);

  // What the last CatchUp found. If there is any fault, the code cannot move to the next snapshot.
  const RevaluationFaults& faults() const { return report_.faults; }
  const std::set<std::string>& warnings() const { return report_.warnings; }
  // Hands over the facts. They lack their limits, which only the code can work out.
  RevaluedCode TakeFacts() { return std::move(revalued_); }

  // Swaps a code's snapshot and sums with the new ones, so a second call undoes the first.
  void SwapWith(std::shared_ptr<const Market>& market, Portfolio& portfolio);

 private:
  size_t Revalue(const Holdings& holdings);
  void SetAside(const Holdings& holdings, std::string fault);

  std::shared_ptr<const Market> market_;
  std::shared_ptr<const Market> running_;
  Occasion occasion_;
  PortfolioRevaluation sums_;
  RevaluationReport report_;
  RevaluedCode revalued_;
};

}  // namespace plimsoll
