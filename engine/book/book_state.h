#pragma once

#include <memory>

#include "plimsoll/engine/accounts/handover.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/codes/transfers.h"
#include "plimsoll/engine/state/snapshots.h"

// What a server needs to store a book, to bring it back, to keep a standby's copy of it, and to
// move a code between shards.
namespace plimsoll {

// Copies the book without its vectors. It takes one code's lock at a time, so the copy is of one
// moment only if nothing changes meanwhile.
BookState CopyState(const Book& book);

// Builds a book from a stored state, working out all its vectors again. It keeps every account,
// even beyond the limits in `options`.
absl::StatusOr<std::unique_ptr<Book>> RebuildBook(BookState state, BookOptions options);

// From now on the book tells this journal of each change, or none if it is null. The journal must
// outlive that use. Gives the journal that it replaces.
Journal* KeepChangesIn(Journal* journal, Book& book);

// From now on the book keeps its closed orders in this archive, and not in memory.
void KeepClosedOrdersIn(std::shared_ptr<Archive> archive, Book& book);

// Tells a book that was rebuilt, or that follows another, when its prices were set.
void NotePricesSetAt(std::optional<std::chrono::system_clock::time_point> time, Book& book);

// Drops the orders, trades and ids that had already ended at the previous call.
absl::Status ForgetOldIds(Book& book);
// Does so for one kind of id only. The book must have no journal.
void ForgetOldIds(IdsOf kind, Book& book);

// The errors that Book::Load would give now. This changes nothing.
absl::Status CheckLoad(const Book& book, const BookRows& rows);

// Makes a change that the primary has decided, and keeps the vectors in step. Nothing else may
// change the book, and it must have no journal. After an error the book must be thrown away.
absl::Status Follow(Book& book, const BookChange& change);

// Cancels the orders of a session whose connection has ended.
absl::Status CancelLostSession(Book& book, const std::string& session);

// The two halves of a transfer's dry run, for accounts on two shards. See engine/codes/transfers.h.
absl::StatusOr<TrialOfSending> TrySending(const Book& book, const Handover& command);
absl::StatusOr<TransferResult> TryReceiving(const Book& book, const AccountId& to,
                                            const MovedHoldings& moved, bool force);

// Tells the book how to find the accounts of other shards. Call it before the book is used.
void LocateAccountsWith(Locator locator, Book& book);

// A code moves between two books on the same market in three steps. It departs from the first, the
// second receives it, and the first releases it. So it never trades in both, and one of them always
// has it. From Depart to ReleaseCode, its commands and all changes of market are Unavailable.
absl::Status Depart(Book& book, const Departure& departure);
// Takes the code or refuses it. The book's MoveLog says which.
absl::Status Receive(Book& book, const std::shared_ptr<const CodeTransfer>& transfer);
absl::Status ReleaseCode(Book& book, const Release& release);

}  // namespace plimsoll
