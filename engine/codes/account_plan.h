#pragma once

#include "plimsoll/engine/codes/book_parts.h"

// Opening accounts. The caller holds the book's structure lock.
namespace plimsoll {

struct Placement {
  AccountId code;
  AccountLevel level = AccountLevel::kCode;
};

using AccountPlan = absl::flat_hash_map<AccountId, absl::StatusOr<Placement>>;

// For each account that the rows name: where it is or will be, or what is wrong with its name. This
// changes nothing. Its own error lists every row whose terms or parent are at fault.
absl::StatusOr<AccountPlan> PlanAccounts(BookParts& book, const BookRows& rows);

// Opens one account, whose parent must be open, or sets its terms anew. Gives false if it had these
// terms already.
absl::StatusOr<bool> DefineAccount(BookParts& book, const AccountTerms& terms);

// OutOfRange if the book may not have that many more accounts, of which `new_codes` are codes.
absl::Status CheckRoomFor(BookParts& book, size_t new_accounts, size_t new_codes);

// Opens a settlement code, or opens a closed account again on its former terms. Gives false if the
// account is open.
absl::StatusOr<bool> OpenAccount(BookParts& book, const AccountId& id);

}  // namespace plimsoll
