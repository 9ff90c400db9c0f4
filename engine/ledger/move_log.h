#pragma once

#include <map>
#include <memory>

#include "plimsoll/engine/ledger/account_tree.h"

namespace plimsoll {

// All the facts of a settlement code that is on its way from one shard's book to another's.
struct CodeTransfer {
  const AccountTree& tree() const { return codes.begin()->second; }

  std::string id;  // The id of the move.
  std::string to;  // The shard that is to receive the code.
  Date as_of;
  uint64_t market_version = 0;
  std::map<AccountId, AccountTree> codes;  // It holds one code, in the form that snapshots store.
  std::vector<Statement> statements;
  // This is copied from the MarketData of the book that the code leaves.
  std::optional<Date> unrecorded_until;
};

// The moves of codes that a book is part of.
struct MoveLog {
  std::map<AccountId, std::shared_ptr<const CodeTransfer>> leaving;
  // The last move that was offered to this book, and why it was refused, if it was.
  std::string last_id;
  std::string last_refusal;
};

}  // namespace plimsoll
