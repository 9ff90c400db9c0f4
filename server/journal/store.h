#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include "plimsoll/server/journal/data_folder.h"
#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/journal_writer.h"

namespace plimsoll {

struct StoreOptions {
  std::filesystem::path folder;
  JournalMode mode = JournalMode::kSynced;
  // Of journal. A snapshot also waits for half its own size, so that a large book is not always
  // being written.
  size_t snapshot_after_bytes = size_t{64} << 20U;
  std::chrono::hours keep_ids = std::chrono::days(7);
  std::chrono::days keep_audit{90};
  std::function<void(const std::string&)> warn = [](const std::string& /*warning*/) {};

  // What a test may stand in for.
  std::function<UtcTime()> clock = UtcNow;
  uint64_t boot = ThisBoot();
  rocksdb::Env* files = nullptr;
};

// Keeps a book in a data folder: its journal, its snapshots, and the forgetting of old ids.
class Store {
 public:
  // Locks the folder, and reads what it holds. It writes nothing to one that is in use or damaged.
  static absl::StatusOr<std::unique_ptr<Store>> Open(StoreOptions options);

  Store(StoreOptions options, DataFolder folder)
      : options_(std::move(options)), folder_(std::move(folder)) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();  // the book must be idle by then

  // Once. Empty if the folder is new.
  std::optional<BookState> TakeState() { return std::exchange(found_, std::nullopt); }
  // Journals the book from now on. It must outlive the store, and have been rebuilt from that
  // state; a new folder takes any book that is idle.
  absl::Status Attach(Book& book);

  // The rest is thread-safe, and needs a book attached.

  // Call it before answering a change, or a retry of one.
  absl::Status Settle() { return waits_for_disk() ? writer_->Sync() : absl::OkStatus(); }
  // The same in two steps, for a thread that must not wait.
  bool waits_for_disk() const { return options_.mode == JournalMode::kSynced; }
  uint64_t written() const { return writer_->written(); }
  absl::Status SettleUpTo(uint64_t written) { return writer_->Sync(written); }
  StoreStatus Status() const;
  absl::StatusOr<StoreStatus> StatusWithHash() const;
  DatabaseView View() const { return database_->View(); }
  // Does now whatever is due of what a thread otherwise does.
  absl::Status Tidy(const std::stop_token& stop = {});

 private:
  absl::Status Recover();
  absl::Status Create(const Book& book);
  absl::Status StartWriting();
  absl::Status ForgetIfDue();
  absl::Status SnapshotIfDue(const std::stop_token& stop);

  const StoreOptions options_;
  DataFolder folder_;
  std::optional<BookState> found_;
  bool ends_at_fault_ = false;
  uint64_t replayed_bytes_ = 0;
  Book* book_ = nullptr;
  std::unique_ptr<Database> database_;
  std::unique_ptr<JournalWriter> writer_;

  std::mutex tidy_mutex_;  // of the next three
  UtcTime last_sweep_;
  uint64_t snapshot_bytes_ = 0;
  uint64_t journal_at_snapshot_ = 0;
  std::atomic<uint64_t> snapshot_sequence_ = 0;
  std::jthread syncing_;
  std::jthread tidying_;
};

}  // namespace plimsoll
