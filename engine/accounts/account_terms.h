#pragma once

#include "plimsoll/engine/accounts/settlement_code.h"

namespace plimsoll {

// Opens a broker or a section of the code, or sets an account's terms anew. The terms must fit the
// code's tree. Gives false if the account had these terms already.
absl::StatusOr<bool> SetAccountTerms(SettlementCode& code, const AccountTerms& terms,
                                     Workspace& workspace);

}  // namespace plimsoll
