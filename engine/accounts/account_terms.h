#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

// Opens a broker or a section of the code, opens a closed account again, or sets an account's terms
// anew. The terms must fit the code's tree. Gives false if the account had these terms already.
absl::StatusOr<bool> SetAccountTerms(SettlementCode& code, const AccountTerms& terms,
                                     Workspace& workspace);

// Opens a closed account again, on its former terms. Gives false if it is open.
inline absl::StatusOr<bool> ReopenAccount(const AccountHandle& account) {
  return SetAccountTerms(account.code(), account.tree().TermsOf(account.node()),
                         account.workspace());
}

// It takes the terms as AccountTree::TermsAfter gives them.
inline absl::Status CheckGroupHasMember(const AccountTerms& terms) {
  return terms.parent.empty() && terms.group && !terms.member
             ? BadInput("group: needs a member, which belongs to it")
             : absl::OkStatus();
}

}  // namespace plimsoll
