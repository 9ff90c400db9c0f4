#pragma once

#include <atomic>
#include <stop_token>

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"

namespace plimsoll {

// A standby's side of its shard's log. It reads the log, and claims the lease once no entry has
// counted for the length of the holder's lease.
class Standby {
 public:
  // `apply` receives each record that counts. `check` is called whenever a read brings nothing. An
  // error from either ends Run.
  struct Callbacks {
    std::function<absl::Status(uint64_t sequence, const std::string& record)> apply;
    std::function<absl::Status(const Cursor&)> check;
  };

  // `lease` is the length that this server asks for in its own claims.
  Standby(Stream& log, const Cursor& from, std::chrono::milliseconds lease)
      : log_(log), lease_(lease), reader_(from), between_records_(from) {}

  // Follows the log until this server's own claim counts, and returns the reader as it then stands.
  // Returns Cancelled if `stop` is requested first.
  absl::StatusOr<LogReader> Run(const Callbacks& callbacks, const std::stop_token& stop);

  // Tells whether an entry has counted within the last two leases. Thread-safe.
  bool is_in_touch() const;
  // Returns the latest cursor that is safe to resume from (see LogReader). Thread-safe.
  Cursor between_records() const;

 private:
  absl::Status Apply(const std::vector<std::string>& messages, const Callbacks& callbacks);
  absl::Status ClaimIfDue();
  bool HasWon() const;

  Stream& log_;
  const std::chrono::milliseconds lease_;
  uint64_t author_ = 0;  // This server drew this id for its last claim.
  LogReader reader_;
  // An entry last counted at this time.
  std::atomic<SteadyClock::time_point> heard_ = SteadyClock::now();
  // NATS acknowledged this server's last claim at this position. It is zero until then.
  uint64_t claimed_at_ = 0;
  SteadyClock::time_point next_claim_;
  mutable std::mutex mutex_;  // This guards between_records_.
  Cursor between_records_;
};

}  // namespace plimsoll
