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

// A record longer than this is cut into several entries.
inline constexpr size_t kLargestPart = size_t{128} << 10U;

// The error with which a deposed primary ends.
inline absl::Status TakenOver() {
  return absl::AbortedError("another server has taken the shard over");
}

// The primary's side of a shard's log, for one epoch. It sends records and beats without waiting
// for earlier ones to be acknowledged. It feeds each stored message to its own LogReader, and an
// entry is confirmed when that reader finds that it counts. Only then does a record go to the
// server's journal. It must be owned by a shared_ptr. Thread-safe.
class Primary : public std::enable_shared_from_this<Primary> {
 public:
  // `reader` must have just counted this server's claim. Confirmed records go to `journal`.
  Primary(Stream& log, LogReader reader, JournalWriter& journal, JournalMode mode);

  // Renews the lease and resends lost entries, until `stop` is requested. Returns Aborted if
  // another server takes the lease or this one has read a wrong copy, and any error of the journal.
  absl::Status Run(const std::stop_token& stop);
  // Gives the lease up, so that a standby takes over at once. Call it after Run has returned. From
  // then on, this object uses neither the stream nor the journal.
  void Resign();

  // The lease runs from when the last confirmed entry was first sent. No standby can have read that
  // entry sooner, so the lease ends here before it ends for any standby.
  bool has_lease() const { return SteadyClock::now() < lease_end_.load(); }
  // Call this once the map has accepted the server as the primary. Later entries then carry
  // primary_epoch and confirmed_number (see LogEntry).
  void NoteAccepted() { is_accepted_ = true; }
  // Adds the time to a record, and queues it. It sends nothing, since the caller holds a code's
  // lock; AwaitDurableUpTo or Run does that. Returns Unavailable if the lease has run out.
  absl::Status Add(std::string record);
  // Queues a record of an earlier epoch, which already ends with `time`. Call it before any Add.
  void AddAgain(std::string record, UtcTime time);
  uint64_t written() const { return written_; }  // Returns the last queued record's sequence.
  // Waits until record `sequence` is confirmed and, in the synced mode, is on this server's disk
  // too. The disk is synced while the record is on its way. Returns Unavailable if the lease or the
  // disk fails first, and the record may then still count.
  absl::Status AwaitDurableUpTo(uint64_t sequence);
  // Sends a beat, and waits until it counts. That proves, without trusting any clock, that no other
  // server had taken over when the call began.
  absl::Status ProveLease();
  // Sends the entry that continues the log in the next generation, after position `after`, and
  // waits until it counts.
  absl::Status GoToNextGeneration(uint64_t after);
  // Returns the latest cursor that is safe to resume from (see LogReader).
  Cursor between_records() const;
  uint64_t durable() const;  // Returns the last record for which AwaitDurableUpTo has succeeded.
  // Returns the last record synced to the disk, whether or not it is confirmed.
  uint64_t synced() const;

 private:
  using Bytes = std::shared_ptr<const std::string>;
  using Lock = std::unique_lock<std::mutex>;

  struct Queued {
    Bytes bytes;
    EntryKind kind = EntryKind::kBeat;
    uint64_t offset = 0;  // This is the total size of all entries queued before this one.
    std::optional<SteadyClock::time_point> first_sent;
  };

  // Handles NATS's acknowledgement of an entry. `read_before` was the reader's position when the
  // entry was sent.
  void OnStored(const Bytes& bytes, uint64_t read_before, const absl::StatusOr<uint64_t>& position);
  // The functions below need mutex_. Those that take the lock may release it for a time.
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

  mutable std::mutex mutex_;  // This guards the members below.
  std::condition_variable confirmed_;
  LogReader reader_;
  UtcTime last_time_;
  std::deque<Queued> queue_;  // Entries wait here, in order, until they are confirmed.
  uint64_t queued_bytes_ = 0;
  size_t sent_ = 0;  // This many entries at the front of queue_ have been sent.
  bool flushing_ = false;
  // Entries that NATS has stored, by position, which the reader cannot take until it has seen some
  // earlier message.
  std::map<uint64_t, Bytes> stored_ahead_;
  SteadyClock::time_point last_progress_;
  uint64_t durable_ = 0;
  absl::Status failure_;

  // The members below are used only in the synced mode.
  std::deque<std::string> unconfirmed_;
  uint64_t synced_ = 0;
  bool syncing_ = false;
  std::condition_variable sync_ended_;
};

}  // namespace plimsoll
