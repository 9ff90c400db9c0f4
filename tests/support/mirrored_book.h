#pragma once

#include <map>
#include <mutex>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {

// Keeps a book's journal, in order to compare the book with the copies that a server would make.
class BookCopies final : public Journal {
 public:
  explicit BookCopies(Book& primary);

  absl::Status Keep(const BookChange& change) override;
  size_t changes() const { return changes_.size(); }

  // Checks that a follower, a replay of the journal and a rebuilt snapshot each equal the primary,
  // that every code's sums follow from its facts, and that the house's accounts total zero.
  void Check();
  // This has followed every change up to the last Check.
  Book& follower() const { return *follower_; }

 private:
  Book& primary_;
  BookState replayed_;
  std::unique_ptr<Book> follower_;
  std::mutex mutex_;
  std::vector<BookChange> changes_;
  size_t followed_ = 0;
};

// Every account's limit and holdings, one to a line.
std::string DescribeBook(const Book& book);
Decimal BalanceOf(const Book& book, const AccountId& code, const std::string& asset = "RUB");

// The paper exchange with its copies, and the code Z, which has a million roubles.
struct MirroredExchange : PaperExchange {
  using Values = std::map<std::string, int>;

  explicit MirroredExchange(const std::string& more_tables = "");

  RequestId NewId() { return RequestId(fmt::format("r{}", ++requests)); }
  // Books a deal that is bought or sold, and its other side on Z under the same id.
  void Match(const AccountId& in, const std::string& id, Deal deal);
  void Clear(std::string_view day, const Values& values = {});
  void Tick(const Values& values);

  AccountId other_side{"Z"};
  BookCopies copies{book};
  int requests = 0;
};

}  // namespace plimsoll
