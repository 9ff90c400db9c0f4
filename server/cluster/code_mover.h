#pragma once

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/cluster/joining.h"

namespace plimsoll {

// A primary's part in moving codes between shards. Each step follows from the shard's own confirmed
// facts and from the map, so whichever server is the primary carries a move on.
//
// The source stops the code and offers it. The target records its verdict, and then tells the map.
// On that the source drops the code, or takes it back.
class CodeMover {
 public:
  CodeMover(const ClusterOptions& options, Joined& joined, Book& book, Store& store)
      : options_(options),
        directory_(*joined.directory),
        files_(*joined.files),
        book_(book),
        store_(store) {}

  // Thread-safe. Waits for the verdict. False if the code is there already.
  absl::StatusOr<bool> Move(const AccountId& code, const std::string& shard,
                            const Membership& server);
  absl::Status Step();  // on one thread

 private:
  absl::Status OfferOrRelease(const AccountId& code, const CodeTransfer& transfer);
  absl::Status TakeOrRefuse(const map_event::Offer& offer);
  absl::Status AnswerOffer(const map_event::Offer& offer);
  std::optional<std::string> RefusalOf(const std::string& move) const;

  const ClusterOptions& options_;
  Directory& directory_;
  Stream& files_;
  Book& book_;
  Store& store_;
};

}  // namespace plimsoll
