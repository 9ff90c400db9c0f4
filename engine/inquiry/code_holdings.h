#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {

// A copy of all that a code holds at one moment. It points at nothing in the book, so it can be
// used after the code's lock is released.
struct CodeHoldings {
  struct Member {
    AccountId id;
    Subaccount subaccount;
    NetPositions positions;
  };
  // An open order, or a trade that is not part of a position.
  struct Held {
    HeldAs held_as;
    Node node;
    std::string id;
    Deal deal;
    ResolvedTerms resolved;
  };

  explicit CodeHoldings(const SettlementCode& code);

  std::shared_ptr<const Market> market;
  Amounts balances;
  std::vector<Member> members;  // The code and its brokers and sections, by node.
  std::vector<Held> deals;
};

// A faulty code has empty sums, so no question about it can be answered.
absl::Status CheckNotFaulty(const SettlementCode& code);

// A private copy of the code to try commands on. See SettlementCode::Excerpt.
absl::StatusOr<SettlementCode> ExcerptOf(const CodeView& code,
                                         const std::map<AccountId, Wanted>& wanted = {});

// Finds what is wrong with a deal before any code's lock is taken.
absl::Status CheckDeal(const Book& book, const Deal& deal);

}  // namespace plimsoll
