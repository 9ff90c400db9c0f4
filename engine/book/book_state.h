#pragma once

#include <map>
#include <memory>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/book/move_log.h"
#include "plimsoll/engine/ledger/account_tree.h"
#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/engine/markets/commodity/shift_log.h"

// What a server needs to store a book and to bring it back.
namespace plimsoll {

// A book without its vectors.
struct BookState {
  // Decides and settles nothing. After an error, which means that the change is not of this book,
  // the state is of no more use.
  absl::Status Apply(const BookChange& change);

  MarketDefinition market;
  std::map<AccountId, AccountTree> codes;
  MarketLog market_log;
  ShiftLog shifts;
  std::vector<Statement> statements;
  MoveLog moves;
};

// Takes one code's lock at a time, so it is of one moment only if nothing changes meanwhile.
BookState CopyState(const Book& book);

// Works out the vectors again. It takes all that there is, whatever the options' limits.
absl::StatusOr<std::unique_ptr<Book>> RebuildBook(BookState state, BookOptions options);

// Makes a change that another copy of the book has decided, and keeps the vectors in step. Nothing
// else may change the book, and it must have no journal. After an error it is of no more use.
absl::Status Follow(Book& book, const BookChange& change);

// The errors that Book::Load would give now.
absl::Status CheckLoad(const Book& book, const BookRows& rows);

// The journal must outlive the book's use. Null for none. Gives the journal that it replaces.
Journal* KeepChangesIn(Journal* journal, Book& book);

// Tells the book how to find the accounts of other shards. Call it before the book is used.
void LocateAccountsWith(Locator locator, Book& book);

// Drops the orders, trades and ids that had already ended at the last call.
absl::Status ForgetOldIds(Book& book);

}  // namespace plimsoll
