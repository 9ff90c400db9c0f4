#pragma once

#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {

// The code that holds an open account. The result is used without the code's lock, so no other
// thread may change the book meanwhile.
inline const SettlementCode& HeldCode(const Book& book, const AccountId& account) {
  const absl::StatusOr<CodeView> code = BookView(book).RequireCodeOf(account);
  PLIMSOLL_CHECK(code.ok());
  return *code->Read([](const SettlementCode& held) {
                return absl::StatusOr<const SettlementCode*>(&held);
              })
              .value();
}

}  // namespace plimsoll
