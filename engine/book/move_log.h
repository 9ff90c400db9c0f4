#pragma once

#include <map>
#include <memory>

#include "plimsoll/engine/ledger/account_tree.h"

namespace plimsoll {

// All of a code, on its way from one book to another.
struct CodeTransfer {
  const AccountTree& tree() const { return codes.begin()->second; }

  std::string id;
  std::string to;
  Date as_of;
  uint64_t market_version = 0;
  std::map<AccountId, AccountTree> codes;  // one
  std::vector<Statement> statements;
  std::optional<Date> unrecorded_until;  // of the market that it comes from
};

struct MoveLog {
  std::map<AccountId, std::shared_ptr<const CodeTransfer>> leaving;
  // Of the last that was offered to this book.
  std::string last_id;
  std::string last_refusal;
};

// Moves the statements of a tree's accounts out of a sorted list, or into one.
std::vector<Statement> TakeStatements(const AccountTree& tree, std::vector<Statement>& from);
void AddStatements(const CodeTransfer& transfer, std::vector<Statement>& to);

}  // namespace plimsoll
