#pragma once

#include "plimsoll/engine/codes/book_parts.h"
#include "plimsoll/engine/ledger/moved_holdings.h"

// Moves holdings between two accounts of one book, in one record of the journal. Each call takes
// the book's structure lock. The two codes' other changes wait meanwhile, and their checks go on.
namespace plimsoll {

using Handover = std::variant<Transfer, CloseOut>;

absl::StatusOr<TransferResult> HandOver(BookParts& book, const Handover& command);

// These are the two halves of a dry run whose accounts are in two books. The first answers a retry
// too. The second trusts nothing in `moved`, and its result has only what concerns the receiver.
absl::StatusOr<TrialOfSending> TrySending(BookParts& book, const Handover& command);
absl::StatusOr<TransferResult> TryReceiving(BookParts& book, const AccountId& to,
                                            const MovedHoldings& moved, bool force);

}  // namespace plimsoll
