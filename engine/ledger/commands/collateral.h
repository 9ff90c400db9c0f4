#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/ledger/postings.h"
#include "plimsoll/engine/ledger/reason.h"

namespace plimsoll {

// A deposit or a withdrawal.
struct CollateralMove {
  AccountId account;
  RequestId id;
  std::string asset;
  Decimal amount;  // A negative amount is a withdrawal.
};

// `balance` and `limit` are the present ones, even in the answer to a retry.
struct CollateralResult {
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  Decimal balance;
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct CollateralFact {
  void ForEachTouched(auto& touch) const { touch.Balance(move.asset); }

  CollateralMove move;
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  std::optional<HouseAccount> against;  // The other side of the posting. See BalancePosting.
};

}  // namespace plimsoll
