#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/head_file.h"

namespace plimsoll {

// Names whoever is behind the changes that this thread makes, while it lives.
class ActingAs {
 public:
  explicit ActingAs(const std::string& caller);
  explicit ActingAs(std::string&&) = delete;
  ActingAs(const ActingAs&) = delete;
  ActingAs& operator=(const ActingAs&) = delete;
  ~ActingAs();

  // A change's record as this thread's caller makes it, with no time yet.
  static std::string RecordOf(const BookChange& change);

 private:
  const std::string* before_;
};

// Numbers each change and hands it to the operating system. After one failure it refuses all.
// Thread-safe.
class JournalWriter final : public Journal {
 public:
  struct Start {
    JournalHead head;
    UtcTime last_time;
    uint64_t bytes = 0;
    std::function<UtcTime()> clock;
    std::function<void(const std::string&)> on_fault;
  };

  JournalWriter(HeadFile head_file, Database& database, Start start)
      : head_file_(std::move(head_file)), database_(database), now_(std::move(start)) {}

  absl::Status Keep(const BookChange& change) override;
  absl::Status Append(std::string_view record);  // one that has its time
  UtcTime last_time() const;
  // Returns once that record and all before it are on the disk. Callers share one sync.
  absl::Status Sync(uint64_t wanted);
  absl::Status Sync() { return Sync(written()); }
  // Puts a value that is no record, and returns once it and every record are on the disk.
  absl::Status SyncWith(std::string_view key, std::string_view value);
  // Puts on the disk how far the journal is synced, so that after a power cut damage up to there is
  // not taken for a torn end. No answer waits for it.
  absl::Status SyncHead();
  uint64_t synced_in_head() const;  // as far as SyncHead has come
  uint64_t written() const;
  absl::Status Close();  // when no more will come

  void Report(StoreStatus& status) const;
  uint64_t bytes() const;  // of all records, counted from Start's

 private:
  // These need the lock.
  absl::Status SyncNow(std::unique_lock<std::mutex>& lock);
  absl::Status Put(std::string_view record);
  absl::Status Fail(const absl::Status& cause);

  HeadFile head_file_;
  Database& database_;
  mutable std::mutex mutex_;
  std::condition_variable sync_ended_;
  Start now_;
  uint64_t synced_in_head_ = now_.head.synced;
  bool syncing_ = false;
  absl::Status fault_;
  absl::Status sync_fault_;
};

}  // namespace plimsoll
