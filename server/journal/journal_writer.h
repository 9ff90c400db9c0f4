#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/head_file.h"

namespace plimsoll {

// While this object lives, the changes that its thread makes are recorded under the name `caller`,
// which must outlive it. So the name reaches the journal without passing through the book. With no
// such object, changes are recorded under "(server)".
class ScopedCallerName {
 public:
  explicit ScopedCallerName(const std::string& caller);
  explicit ScopedCallerName(std::string&&) = delete;
  ScopedCallerName(const ScopedCallerName&) = delete;
  ScopedCallerName& operator=(const ScopedCallerName&) = delete;
  ~ScopedCallerName();

  // Encodes a journal record of `change` under this thread's caller. AppendTime must complete it.
  static std::string RecordOf(const BookChange& change);

 private:
  const std::string* before_;
};

// Appends records to the journal, numbering them in order, and keeps HEAD up to date. After one
// failed write or sync it refuses every later record, until the server restarts. Thread-safe.
class JournalWriter final : public Journal {
 public:
  // Where the journal stands when the writer begins, and the functions that the writer calls.
  struct Start {
    JournalHead head;
    UtcTime last_time;   // The last record has this time.
    uint64_t bytes = 0;  // This is the size of the records after the snapshot.
    std::function<UtcTime()> clock;
    std::function<void(const std::string&)> on_fault;  // Only the first failure is reported.
  };

  JournalWriter(HeadFile head_file, Database& database, Start start)
      : head_file_(std::move(head_file)), database_(database), now_(std::move(start)) {}

  // Writes a record of `change` with the current time. It does not wait for the disk.
  absl::Status Keep(const BookChange& change) override;
  // Writes a record that is already complete with its time, as one from a shard's log is.
  absl::Status Append(std::string_view record);
  UtcTime last_time() const;
  // Returns once record `wanted` and all before it are on the disk. Threads that wait at the same
  // time share one sync.
  absl::Status Sync(uint64_t wanted);
  absl::Status Sync() { return Sync(written()); }
  // Writes a key that is not part of the journal, and returns once it and every record are on the
  // disk.
  absl::Status SyncWith(std::string_view key, std::string_view value);
  // Syncs HEAD, so that after a power cut, damage to the records that it lists as synced is not
  // mistaken for a torn end. No answer to a caller waits for this.
  absl::Status SyncHead();
  // Returns the last record that HEAD on the disk lists as synced.
  uint64_t synced_in_head() const;
  uint64_t written() const;  // Returns the sequence of the last record.
  // Syncs everything, and notes a clean stop in HEAD. Later records are refused.
  absl::Status Close();

  void Report(StoreStatus& status) const;  // Fills in `sequence`, `synced_sequence` and `fault`.
  uint64_t bytes() const;  // Returns Start::bytes plus the size of every record written since.

 private:
  // The caller of SyncNow, Put or Fail must hold mutex_.
  absl::Status SyncNow(std::unique_lock<std::mutex>& lock);
  absl::Status Put(std::string_view record);
  absl::Status Fail(const absl::Status& cause);

  HeadFile head_file_;
  Database& database_;
  mutable std::mutex mutex_;
  std::condition_variable sync_ended_;
  Start now_;  // The writer keeps this up to date as it writes records.
  uint64_t synced_in_head_ = now_.head.synced;
  bool syncing_ = false;
  absl::Status fault_;
  absl::Status sync_fault_;
};

}  // namespace plimsoll
