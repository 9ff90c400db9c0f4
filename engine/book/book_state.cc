#include "plimsoll/engine/book/book_state.h"

#include "plimsoll/engine/book/loader.h"
#include "plimsoll/engine/codes/book_orders.h"
#include "plimsoll/engine/state/code_moves.h"
#include "plimsoll/engine/state/following.h"

namespace plimsoll {

class BookStateAccess {
 public:
  static BookParts& PartsOf(const Book& book) { return *book.parts_; }
};

BookState CopyState(const Book& book) { return StateOf(BookStateAccess::PartsOf(book)); }

absl::StatusOr<std::unique_ptr<Book>> RebuildBook(BookState state, BookOptions options) {
  PLIMSOLL_ASSIGN(std::shared_ptr<const Market> market, BuildMarketOf(state));
  auto book = std::make_unique<Book>(std::move(market), options);
  PLIMSOLL_TRY(Restore(std::move(state), BookStateAccess::PartsOf(*book)));
  return book;
}

Journal* KeepChangesIn(Journal* journal, Book& book) {
  BookParts& parts = BookStateAccess::PartsOf(book);
  const auto structure = parts.LockStructure();
  for (CodeSlot* slot : parts.codes.Codes())
    slot->Read([&](SettlementCode& code, Workspace& /*workspace*/) { code.SetJournal(journal); });
  return std::exchange(parts.journal, journal);
}

void KeepClosedOrdersIn(std::shared_ptr<Archive> archive, Book& book) {
  BookParts& parts = BookStateAccess::PartsOf(book);
  const auto structure = parts.LockStructure();
  for (CodeSlot* slot : parts.codes.UnsortedCodes()) {
    slot->Read([&](SettlementCode& code, Workspace& /*workspace*/) {
      code.SetArchive(archive.get());
      code.ArchiveClosedOrders();
    });
  }
  parts.archive = std::move(archive);
}

void NotePricesSetAt(std::optional<PriceClock::time_point> time, Book& book) {
  BookStateAccess::PartsOf(book).priced_at = time.value_or(PriceClock::time_point());
}

absl::Status ForgetOldIds(Book& book) {
  BookParts& parts = BookStateAccess::PartsOf(book);
  // A revaluation points into the ledgers, so none may be under way.
  const auto structure = parts.LockStructure();
  if (parts.archive != nullptr) parts.archive->Rotate();
  for (CodeSlot* slot : parts.codes.Codes()) {
    PLIMSOLL_TRY(slot->Change([](SettlementCode& code, Workspace& /*workspace*/) {
      return code.Record(kCodeNode, ForgetFact());
    }));
  }
  const std::scoped_lock lock(parts.cancellations_mutex);
  PLIMSOLL_TRY(parts.Keep({.forgets_market_ids = true}));
  parts.cancellations.Forget();
  parts.market_log.Forget();
  return absl::OkStatus();
}

void ForgetOldIds(IdsOf kind, Book& book) {
  BookParts& parts = BookStateAccess::PartsOf(book);
  const auto structure = parts.LockStructure();
  PLIMSOLL_CHECK(parts.journal == nullptr);
  if (kind == IdsOf::kOrders && parts.archive != nullptr) parts.archive->Rotate();
  for (CodeSlot* slot : parts.codes.UnsortedCodes())
    slot->Change([&](SettlementCode& code, Workspace& /*workspace*/) { code.Forget(kind); });
  if (kind == IdsOf::kOrders) return;
  parts.market_log.Forget();
  const std::scoped_lock lock(parts.cancellations_mutex);
  parts.cancellations.Forget();
}

absl::Status CheckLoad(const Book& book, const BookRows& rows) {
  return LoadRows(BookStateAccess::PartsOf(book), rows, LoadMode::kOnlyCheck).status();
}

absl::Status Follow(Book& book, const BookChange& change) {
  return FollowChange(BookStateAccess::PartsOf(book), change);
}

absl::Status CancelLostSession(Book& book, const std::string& session) {
  return CancelLostSession(BookStateAccess::PartsOf(book), session);
}

absl::StatusOr<TrialOfSending> TrySending(const Book& book, const Handover& command) {
  return TrySending(BookStateAccess::PartsOf(book), command);
}

absl::StatusOr<TransferResult> TryReceiving(const Book& book, const AccountId& to,
                                            const MovedHoldings& moved, bool force) {
  return TryReceiving(BookStateAccess::PartsOf(book), to, moved, force);
}

void LocateAccountsWith(Locator locator, Book& book) {
  BookStateAccess::PartsOf(book).locator = std::move(locator);
}

absl::Status Depart(Book& book, const Departure& departure) {
  return CodeMoves(BookStateAccess::PartsOf(book)).Depart(departure);
}

absl::Status Receive(Book& book, const std::shared_ptr<const CodeTransfer>& transfer) {
  return CodeMoves(BookStateAccess::PartsOf(book)).Receive(transfer);
}

absl::Status ReleaseCode(Book& book, const Release& release) {
  return CodeMoves(BookStateAccess::PartsOf(book)).ReleaseCode(release);
}

}  // namespace plimsoll
