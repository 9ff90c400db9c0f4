#pragma once

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/cluster/joining.h"

namespace plimsoll {

// A primary's part in moving codes between shards. A move has three steps:
//   1. The source stops the code's trading, stores the code in NATS, and offers it on the map.
//   2. The target records that it takes or refuses the code, and puts that outcome on the map.
//   3. The source reads the outcome, and drops the code or takes it back.
//
// Each step follows from the shard's confirmed records and from the map, so a new primary of either
// shard can carry the move on. All of the constructor's arguments must outlive the mover.
class CodeMover {
 public:
  CodeMover(const ClusterOptions& options, Joined& joined, Book& book, Store& store)
      : options_(options),
        directory_(*joined.directory),
        files_(*joined.files),
        book_(book),
        store_(store) {}

  // Starts moving `code` from this shard to `shard`, and waits up to 30 seconds for Step to finish
  // the move. Returns false if `shard` is this one. Thread-safe.
  absl::StatusOr<bool> Move(const AccountId& code, const std::string& shard,
                            const Membership& server);
  // Takes the next step of every move to or from this shard. One thread calls it periodically.
  absl::Status Step();

 private:
  absl::Status OfferOrRelease(const AccountId& code, const CodeTransfer& transfer);
  absl::Status TakeOrRefuse(const map_event::Offer& offer);
  absl::Status AnswerOffer(const map_event::Offer& offer);
  // Returns nothing until the move has an outcome. The text is then empty if the code was taken.
  std::optional<std::string> RefusalOf(const std::string& move) const;

  const ClusterOptions& options_;
  Directory& directory_;
  Stream& files_;
  Book& book_;
  Store& store_;
};

}  // namespace plimsoll
