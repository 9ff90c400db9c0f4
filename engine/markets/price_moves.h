#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// Says which holdings are worth something else in the second of two snapshots that share their
// scenario vectors. Both must outlive it. Thread-safe.
class PriceMoves {
 public:
  PriceMoves(const Market& running, const Market& next);

  // False means that nothing in the sums moves. This is quick, and true may be a false alarm.
  bool MayMove(const AllMarkets::Exposures& sums) const;

  bool Moves(const Deal& deal) const;
  bool MovesPosition(const std::string& instrument) const;
  bool MovesAsset(const std::string& asset) const;
  // Whether any trade moves that is held by itself, and not as part of a position.
  bool MovesSingleTrades() const { return any_commodity_; }

 private:
  bool MovesCommodity(const std::string& name) const;

  const Market& running_;
  std::vector<bool> groups_;  // These are by the place of a future, and cover its options too.
  std::vector<bool> commodities_;
  bool any_commodity_ = false;
};

}  // namespace plimsoll
