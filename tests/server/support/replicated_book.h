#pragma once

#include "plimsoll/tests/server/support/kept_book.h"

namespace plimsoll {

// A book whose changes go, in their stored form, to a journal in memory and to a standby.
class ReplicatedBook final : Journal {
 public:
  explicit ReplicatedBook(std::unique_ptr<Book> book) { Lead(std::move(book)); }

  Book& primary() const { return *primary_; }
  Book& standby() const { return *standby_; }

  // Has the standby follow what is new, and requires it to be the same as the primary.
  void CheckStandby() {
    for (; followed_ < records_.size(); ++followed_)
      Must(Follow(*standby_, Must(DecodeRecord(records_[followed_])).change));
    RequireSameAsPrimary(*standby_);
  }

  // Goes on with the book that the last snapshot and the journal give.
  void Restart() {
    BookState state = Must(DecodeState(snapshot_));
    for (const std::string& record : records_) Must(state.Apply(Must(DecodeRecord(record)).change));
    std::unique_ptr<Book> restarted = Must(RebuildBook(std::move(state), {}));
    RequireSameAsPrimary(*restarted);
    Lead(std::move(restarted));
  }

  void TakeOver() {
    CheckStandby();
    Lead(std::move(standby_));
  }

 private:
  absl::Status Keep(const BookChange& change) override {
    std::string record = ScopedCallerName::RecordOf(change);
    AppendTime(UtcNow(), record);
    records_.push_back(std::move(record));
    return absl::OkStatus();
  }

  void RequireSameAsPrimary(const Book& copy) const {
    REQUIRE(copy.ListLimits() == primary_->ListLimits());
    REQUIRE(copy.Reconcile() == primary_->Reconcile());
    REQUIRE(HashOf(copy) == HashOf(*primary_));
  }

  void Lead(std::unique_ptr<Book> book) {
    primary_ = std::move(book);
    KeepChangesIn(this, *primary_);
    snapshot_ = EncodeState(CopyState(*primary_));
    standby_ = Must(RebuildBook(Must(DecodeState(snapshot_)), {}));
    records_.clear();
    followed_ = 0;
  }

  std::unique_ptr<Book> primary_;
  std::unique_ptr<Book> standby_;
  std::string snapshot_;
  std::vector<std::string> records_;
  size_t followed_ = 0;
};

}  // namespace plimsoll
