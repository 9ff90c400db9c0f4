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
  bool tidies_in_background = true;  // otherwise only when Tidy is called
};

// In a cluster, what stands between a book and its store. The store then gets a record only once
// the stream has it.
class Replication {
 public:
  Replication() = default;
  Replication(const Replication&) = delete;
  Replication& operator=(const Replication&) = delete;
  virtual ~Replication() = default;

  virtual uint64_t written() const = 0;  // the last record that the book may have
  virtual absl::Status SettleUpTo(uint64_t written) = 0;
  virtual bool leads() const = 0;
  virtual void Report(StoreStatus& status) const = 0;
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
  absl::Status Attach(Book& book, Replication* replication = nullptr);

  // For a cluster, before a book is attached. `place` is the folder's in its shard's stream.
  const std::string& found_place() const { return found_place_; }
  const std::string& found_unconfirmed() const { return found_unconfirmed_; }
  uint64_t found_sequence() const { return found_sequence_; }
  // What the folder held is set aside, and it starts from this state.
  absl::Status Seed(const BookState& state, uint64_t sequence, std::string_view place);

  // The rest is thread-safe, and needs a book attached.

  // Call it before answering a change, or a retry of one.
  absl::Status Settle() { return waits() ? SettleUpTo(written()) : absl::OkStatus(); }
  // The same in two steps, for a thread that must not wait.
  bool waits() const { return replication_ != nullptr || options_.mode == JournalMode::kSynced; }
  uint64_t written() const {
    return replication_ != nullptr ? replication_->written() : writer_->written();
  }
  absl::Status SettleUpTo(uint64_t written) {
    return replication_ != nullptr ? replication_->SettleUpTo(written) : writer_->Sync(written);
  }

  // For a Replication.
  JournalWriter& writer() { return *writer_; }
  absl::Status KeepPlace(std::string_view place);
  absl::Status NoteSweep(UtcTime time);
  void StopTidying() { tidying_ = {}; }

  int format() const { return folder_.format(); }
  StoreStatus Status() const;
  absl::StatusOr<StoreStatus> StatusWithHash() const;
  DatabaseView View() const { return database_->View(); }
  // Does now whatever is due of what a thread otherwise does.
  absl::Status Tidy(const std::stop_token& stop = {});

 private:
  absl::Status Recover();
  absl::Status Create(const BookState& state, uint64_t sequence, std::string_view place);
  absl::Status StartWriting();
  absl::Status ForgetIfDue();
  absl::Status SnapshotIfDue(const std::stop_token& stop);

  const StoreOptions options_;
  DataFolder folder_;
  std::optional<BookState> found_;
  std::string found_place_;
  std::string found_unconfirmed_;
  uint64_t found_sequence_ = 0;
  bool drops_torn_end_ = false;
  uint64_t replayed_bytes_ = 0;
  Book* book_ = nullptr;
  Replication* replication_ = nullptr;
  std::unique_ptr<Database> database_;
  std::unique_ptr<JournalWriter> writer_;

  std::atomic<UtcTime> last_sweep_;
  std::mutex tidy_mutex_;  // of the next two
  uint64_t snapshot_bytes_ = 0;
  uint64_t journal_at_snapshot_ = 0;
  std::atomic<uint64_t> snapshot_sequence_ = 0;
  std::jthread syncing_;
  std::jthread syncing_head_;
  std::jthread tidying_;
};

}  // namespace plimsoll
