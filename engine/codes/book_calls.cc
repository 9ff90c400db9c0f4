#include "plimsoll/engine/codes/book_calls.h"

#include "plimsoll/engine/accounts/calls.h"
#include "plimsoll/engine/codes/lookup.h"

namespace plimsoll {

void ReviewBookCalls(BookParts& book) {
  if (!book.calls.is_running()) return;
  const std::scoped_lock lock(book.review_mutex);
  if (book.calls.has_missed_calls.exchange(false)) book.codes_reviewed = 0;
  for (CodeSlot* slot : book.codes.CodesAfter(book.codes_reviewed)) {
    slot->Change([&](SettlementCode& code, Workspace& /*workspace*/) {
      for (const CallRecord& call : code.tree().calls().open) book.calls.Track(slot->id, call);
      code.NoteCallsMayChange(CallOutcome::kLapsed);
    });
    ++book.codes_reviewed;
  }
  for (const AccountId& id : book.calls.TakeOverdue()) {
    CodeSlot* slot = book.codes.Find(id).slot;
    if (slot == nullptr) continue;
    slot->Change([](SettlementCode& code, Workspace& /*workspace*/) {
      code.NoteCallsMayChange(CallOutcome::kLapsed, kCodeNode);
    });
  }
}

absl::StatusOr<std::vector<CallRecord>> ListCalls(const BookParts& book, const CallQuery& query) {
  std::vector<CallRecord> calls;
  const auto add = [&](const AccountHandle& account) {
    std::ranges::move(CallsOf(account, query.with_ended), std::back_inserter(calls));
    return absl::OkStatus();
  };
  if (query.account.empty()) {
    for (CodeSlot* slot : book.codes.UnsortedCodes()) PLIMSOLL_TRY(Route{slot}.Read(add));
  } else {
    PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, query.account));
    PLIMSOLL_TRY(route.Read(add));
  }
  SortByTime(calls);
  return calls;
}

}  // namespace plimsoll
