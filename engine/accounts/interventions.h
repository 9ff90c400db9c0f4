#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

// The interventions that change one code, apart from corrections.
namespace plimsoll {

// The name of the first field in which a retry differs from what was first sent, or empty text.
std::string_view FirstDifference(const Intervention& before, const Intervention& now);

// Gives the fact of the command that this one is a retry of, or null. It fails if the id is bad, or
// if another command has used it.
absl::StatusOr<const InterventionFact*> FindRetry(const AccountHandle& account,
                                                  const Intervention& command);

PostingResult ResultOfPosting(const AccountHandle& account, const InterventionFact& fact,
                              bool repeated);

absl::StatusOr<PostingResult> AdjustBalances(const AccountHandle& code,
                                             const Adjustment& adjustment);

// Gives false for a retry. The account may be closed already.
absl::StatusOr<bool> CloseAccount(const AccountHandle& account, const AccountClosure& closure);

}  // namespace plimsoll
