#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/ledger/answers.h"

// The inputs and results of those commands that have no struct in the engine.
namespace plimsoll {

struct AutomaticShiftsSetting {
  std::string commodity;
  bool automatic = false;
};

struct CorridorQuery {
  std::string commodity;  // An empty name asks for every commodity.
  std::vector<int> days;  // These terms are given as well as the key terms.
};

struct CodeMove {
  AccountId account;
  std::string shard;  // The code goes to this shard.
};

// The name under which a connection's or a stream's orders are placed.
struct SessionTerms {
  std::string name;
  bool cancel_on_disconnect = false;
};

struct HandoverAnswer {
  TransferResult result;
  // A dry run whose receiver is on another shard has this in place of the receiver's part.
  std::string holdings;
};

// Asks the receiver's shard what a HandoverAnswer's holdings would do to `account`.
struct ReceiptTrial {
  AccountId account;
  std::string holdings;
  bool force = false;
};

}  // namespace plimsoll
