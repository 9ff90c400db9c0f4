#pragma once

#include <absl/container/flat_hash_map.h>

#include "plimsoll/engine/book/account_table.h"

namespace plimsoll {

struct Placement {
  AccountId code;
  AccountLevel level = AccountLevel::kCode;
};

using AccountPlan = absl::flat_hash_map<AccountId, absl::StatusOr<Placement>>;

// Where each account that the rows name is or will be, or what is wrong with its name. The error
// lists every row whose terms or parents are at fault. Needs the table's structure locked.
absl::StatusOr<AccountPlan> PlanAccounts(const AccountTable& table, const BookRows& rows);

// The same for one account, whose parent must be open. Errors name no row.
absl::StatusOr<Placement> PlanAccount(const AccountTable& table, const AccountTerms& terms);

}  // namespace plimsoll
