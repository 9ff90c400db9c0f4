#pragma once

#include <map>

#include "plimsoll/engine/accounts/account_handle.h"

// A general way to keep a code's sums in step with a fact: whatever the fact touches comes off the
// sums, and goes on again once the fact has been applied. A standby follows every fact so. The
// primary does it for the rare commands that change many holdings at once.
namespace plimsoll {

// What the open part of an order adds to the sums. Posting it with Direction::kOff releases it.
absl::StatusOr<Item> ReservedBy(const AccountHandle& account, const OrderState& order);

// Applies a fact that has been decided, and journals nothing. After an error the code must be
// thrown away.
absl::Status FollowFact(SettlementCode& code, const AccountId& about, const Fact& fact,
                        Workspace& workspace);

// Adds to `wanted` what an excerpt needs in order to follow the fact.
void AddWanted(const AccountId& about, const Fact& fact, std::map<AccountId, Wanted>& wanted);

// Tries a fact on an excerpt of the code. If the sums have room for it, the fact is recorded and
// the code takes the excerpt's sums. `field` starts the error if they have none.
template <typename Kind>
absl::Status RecordAndRepost(const AccountHandle& account, const Kind& kind,
                             std::string_view field) {
  const AccountId& about = account.tree().id(account.node());
  const Fact fact = kind;
  std::map<AccountId, Wanted> wanted;
  AddWanted(about, fact, wanted);
  SettlementCode trial = account.code().Excerpt(wanted);
  PLIMSOLL_TRY(At(field, FollowFact(trial, about, fact, account.workspace())));
  PLIMSOLL_TRY(account.Record(kind));
  std::swap(account.portfolio(), trial.portfolio());
  return absl::OkStatus();
}

}  // namespace plimsoll
