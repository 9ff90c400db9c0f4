#pragma once

#include <atomic>
#include <stop_token>

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"

namespace plimsoll {

// A standby's side of its shard's log: it reads, and claims the lease once that has run out.
class Standby {
 public:
  struct Callbacks {
    std::function<absl::Status(uint64_t sequence, const std::string& record)> apply;
    std::function<absl::Status(const Cursor&)> check;  // while nothing comes
  };

  Standby(Stream& log, const Cursor& from, std::chrono::milliseconds lease)
      : log_(log), lease_(lease), reader_(from), between_records_(from) {}

  // Gives the reader, right after this server's own claim. Cancelled if it is stopped first.
  absl::StatusOr<LogReader> Run(const Callbacks& callbacks, const std::stop_token& stop);

  // These two are thread-safe.
  bool is_in_touch() const;
  Cursor between_records() const;

 private:
  absl::Status Apply(const std::vector<std::string>& messages, const Callbacks& callbacks);
  absl::Status ClaimIfDue();
  bool HasWon() const;

  Stream& log_;
  const std::chrono::milliseconds lease_;
  uint64_t author_ = 0;  // of its last claim
  LogReader reader_;
  std::atomic<SteadyClock::time_point> heard_ = SteadyClock::now();  // when an entry last counted
  uint64_t claimed_at_ = 0;  // where the stream's leader said that it had put that claim
  SteadyClock::time_point next_claim_;
  mutable std::mutex mutex_;
  Cursor between_records_;
};

}  // namespace plimsoll
