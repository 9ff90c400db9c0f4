#pragma once

#include <vector>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/inquiry/explanation.h"

namespace plimsoll {

// All that a code holds at one moment. It points at nothing in the book.
struct CodeHoldings {
  struct Member {
    AccountId id;
    Subaccount subaccount;
    NetPositions listed;
  };
  // An open order, or a trade that is not listed.
  struct Held {
    HoldingKind kind;
    Node node;
    std::string id;
    Deal deal;
    ResolvedTerms resolved;
  };

  explicit CodeHoldings(const SettlementCode& account);

  std::shared_ptr<const Market> market;
  Amounts balances;
  std::vector<Member> members;
  std::vector<Held> deals;
};

// A faulty code has no sums to ask about.
absl::Status CheckNotFaulty(const SettlementCode& account);

absl::StatusOr<SettlementCode> ExcerptOf(AccountSlot& code,
                                         const std::map<AccountId, Wanted>& wanted = {});

// Finds a deal's faults with no code's lock taken.
absl::Status CheckDeal(const Book& book, const Deal& deal);

}  // namespace plimsoll
