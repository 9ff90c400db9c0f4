#pragma once

#include "plimsoll/engine/accounts/settlement_code.h"

namespace plimsoll {

// Applies a fact that the primary has decided, and keeps the code's sums in step: whatever the fact
// touches comes off the sums, and goes on again afterwards. After an error the code must be thrown
// away.
absl::Status FollowFact(SettlementCode& code, const AccountId& about, const Fact& fact,
                        Workspace& workspace);

}  // namespace plimsoll
