#pragma once

#include <vector>

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

// Makes a call for each new shortfall of a code, ends those whose shortfall has gone, and marks
// those that are overdue. Call it when the code's IsReviewDue().
void ReviewCalls(SettlementCode& code, Workspace& workspace);

// The calls at or below an account, each open one with what is outstanding.
std::vector<CallRecord> CallsOf(const AccountHandle& account, bool with_ended);

// Sorts calls with the oldest first.
void SortByTime(std::vector<CallRecord>& calls);

}  // namespace plimsoll
