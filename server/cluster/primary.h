#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <stop_token>

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"
#include "plimsoll/server/journal/journal_writer.h"

namespace plimsoll {

inline constexpr size_t kLargestPart = size_t{128} << 10U;

inline absl::Status TakenOver() {
  return absl::AbortedError("another server has taken the shard over");
}

// A primary's side of its shard's log. Entries go out without waiting for each other, and one is
// confirmed when a LogReader has found that it counts. Thread-safe.
class Primary : public std::enable_shared_from_this<Primary> {
 public:
  // `reader` has just counted this server's claim. Confirmed records go to `kept`.
  Primary(Stream& log, LogReader reader, JournalWriter& journal, JournalMode mode);

  // Beats, and sends again what is lost, until it is stopped. Aborted once another has the lease.
  absl::Status Run(const std::stop_token& stop);
  void Resign();  // after Run; it touches neither the stream nor the journal again

  // It runs from when the last confirmed entry was sent, which is before any standby read it.
  bool has_lease() const { return SteadyClock::now() < lease_end_.load(); }
  // Once the map has accepted this server as the primary, its entries say how it reads the log.
  void NoteAccepted() { is_accepted_ = true; }
  // Only queues it, since the caller holds a code's lock. It gets its time here.
  absl::Status Add(std::string record);
  // The same for a record that has its time, before anything else is added.
  void AddAgain(std::string record, UtcTime time);
  uint64_t written() const { return written_; }
  // Waits until the stream has confirmed that record and, in the synced mode, this server's disk
  // has it too. The disk is synced while the record is on its way.
  absl::Status SettleUpTo(uint64_t sequence);
  // Waits until a new entry has counted, which shows with no clock that nobody had taken over.
  absl::Status ProveLease();
  // Has the log go on after that position of the next generation, and waits for that to count.
  absl::Status GoToNextGeneration(uint64_t after);
  Cursor between_records() const;
  uint64_t settled() const;  // the last record that SettleUpTo has let be answered
  uint64_t synced() const;   // the last record that it has synced, confirmed or not

 private:
  using Bytes = std::shared_ptr<const std::string>;
  using Lock = std::unique_lock<std::mutex>;

  struct Queued {
    Bytes bytes;
    EntryKind kind = EntryKind::kBeat;
    uint64_t offset = 0;  // of all bytes ever queued
    std::optional<SteadyClock::time_point> first_sent;
  };

  void OnStored(const Bytes& bytes, uint64_t read_before, const absl::StatusOr<uint64_t>& position);
  // The rest need the lock.
  void Queue(EntryKind kind, std::string_view bytes = {}, uint64_t goes_on_after = 0);
  absl::Status AwaitQueued(Lock& lock);
  void QueueRecord(std::string record);
  bool MaySendNext() const;
  void Flush(Lock& lock);
  absl::Status SyncUpTo(uint64_t sequence, Lock& lock);
  void Fetch(Lock& lock);
  void TakeMessage(std::string_view message);
  void Fail(const absl::Status& cause);

  Stream& log_;
  JournalWriter& journal_;
  const JournalMode mode_;
  const uint64_t author_;
  const std::chrono::milliseconds lease_;
  std::atomic<SteadyClock::time_point> lease_end_{};
  std::atomic<uint64_t> written_;
  std::atomic<bool> is_accepted_ = false;

  mutable std::mutex mutex_;  // of the rest
  std::condition_variable confirmed_;
  LogReader reader_;
  UtcTime last_time_;
  std::deque<Queued> queue_;
  uint64_t queued_bytes_ = 0;
  size_t sent_ = 0;  // of the queue
  bool flushing_ = false;
  std::map<uint64_t, Bytes> stored_ahead_;  // by position, behind a message that is not known yet
  SteadyClock::time_point last_progress_;
  uint64_t settled_ = 0;
  absl::Status failure_;

  // These serve the synced mode only.
  std::deque<std::string> unconfirmed_;
  uint64_t synced_ = 0;
  bool syncing_ = false;
  std::condition_variable sync_ended_;
};

}  // namespace plimsoll
