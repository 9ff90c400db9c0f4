#pragma once

#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands/interventions.h"

namespace plimsoll {

// What a transfer or a close-out gives its receiver.
struct MovedHoldings {
  uint64_t market_version = 0;
  std::vector<TradeFact>
      trades;            // Each is on its present terms, and names the account that it left.
  NetPositions carried;  // These are the positions, apart from those trades.
  Amounts balances;
};

// The sender's half of a transfer whose receiver is in another book.
struct TrialOfSending {
  TransferResult result;
  MovedHoldings moved;
};

}  // namespace plimsoll
