#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "plimsoll/engine/accounts/calls.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/codes/lookup.h"

namespace plimsoll {

// How many of each kind of event a code has had. A sample has only those after the counts given.
struct EventCounters {
  uint64_t refusals = 0;
  uint64_t flagged_fills = 0;
  uint64_t ended_calls = 0;
};

// The figures of a settlement code that a monitor reads several times a second.
struct CodeSample {
  uint64_t changes = 0;  // The code's count of changes when the sample was taken.
  uint64_t market_version = 0;
  std::string member;
  bool is_closed = false;
  bool awaits_review = false;  // The figures have changed, and the calls are about to.
  std::vector<Gauge> gauges;
  std::vector<Refusal> refusals;
  std::vector<FlaggedFill> flagged_fills;
  std::vector<CallRecord> calls;  // The newly ended calls come first, and then all the open ones.
  EventCounters counts;           // Pass these to the next sample.
};

// A read-only handle on one settlement code. It stays valid as long as the book does, even after
// the code has moved to another shard. Thread-safe.
class CodeView {
 public:
  explicit CodeView(CodeSlot& slot) : slot_(&slot) {}

  const AccountId& id() const { return slot_->id; }
  // This count grows with every command that may have changed the code. Reading it takes no lock.
  uint64_t changes() const { return slot_->changes.load(std::memory_order_relaxed); }

  // The limits of the code and of its brokers and sections. Empty once the code has moved away.
  std::vector<AccountLimit> Limits() const;
  // Refusals and flagged fills are only counted, unless `with_details`. These two are Unavailable
  // once the code has moved away.
  absl::StatusOr<CodeSample> Sample(const EventCounters& seen, bool with_details) const;
  absl::StatusOr<std::string> Member() const;

  // Calls read(const SettlementCode&) under the code's lock, so `read` should only copy what it
  // needs. Unavailable once the code has moved away.
  template <typename Reader>
  auto Read(const Reader& read) const {
    return slot_->Read(
        [&](const SettlementCode& code, Workspace& /*workspace*/) { return read(code); });
  }

 private:
  CodeSlot* slot_;
};

// What the server and the inquiries may read of a book, beyond its public calls. The book must
// outlive the view. Thread-safe.
class BookView {
 public:
  explicit BookView(const Book& book) : book_(*book.parts_) {}

  std::shared_ptr<const Market> market() const { return book_.market.Get(); }
  std::shared_ptr<const MoveLog> moves() const { return book_.moves.Get(); }
  // Only a Journal may read this, while it is being told of a change of market. The log cannot
  // change at that time.
  const MarketLog& market_log() const { return book_.market_log; }

  // The code that is, or that holds, this account. Empty if the account is neither open nor closed
  // here.
  std::optional<CodeView> FindCodeOf(const AccountId& account) const;
  // As FindCodeOf, but gives an error that says why the account is not here.
  absl::StatusOr<CodeView> RequireCodeOf(const AccountId& account) const;
  // As RequireCodeOf, except that naming a broker or a section is an error.
  absl::StatusOr<CodeView> RequireCode(const AccountId& code) const;
  absl::Status CheckIsCodeEvenIfClosed(const AccountId& code) const {
    return plimsoll::RequireCode(book_, code).status();
  }
  // Where an account that is not open here has gone, if another shard has it.
  std::optional<Elsewhere> FindElsewhere(const AccountId& account) const {
    return plimsoll::FindElsewhere(book_, account);
  }
  // The answer to an order for an account that is not open.
  absl::StatusOr<Decision> RefuseUnknown(const AccountId& account) const;

  std::vector<CodeView> Codes() const;  // Sorted by name.
  // The codes after the first `count`, in the order of their opening. Codes that have moved away
  // keep their place, so a reader can use this to find the new ones.
  std::vector<CodeView> CodesAfter(size_t count) const;

 private:
  const BookParts& book_;
};

}  // namespace plimsoll
