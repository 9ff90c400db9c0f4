#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include "plimsoll/server/journal/data_folder.h"
#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/journal_writer.h"
#include "plimsoll/server/journal/scratch_archive.h"

// server/journal keeps a book on the disk, so that a restart loses no answered change. Store is its
// entry point. It locks a DataFolder, recovers the book from the Database there (recovery.h and
// history.h), and has a JournalWriter append each later change as a record. codec.h and the
// stored_*.h files define the bytes. audit.h and backup.h read the same database.
//
// docs/stored-format.md specifies the files, and the rules of recovery.
namespace plimsoll {

struct StoreOptions {
  std::filesystem::path folder;
  JournalMode mode = JournalMode::kSynced;
  // A snapshot is due once the journal has grown by this much, or by half the last snapshot's size
  // if that is more. The second rule keeps a large book from being written out all the time.
  size_t snapshot_after_bytes = size_t{64} << 20U;
  // The time between sweeps. A sweep forgets the orders, trades and ids that had already ended at
  // the sweep before, so a retry is recognised for at least this long.
  std::chrono::hours keep_ids = std::chrono::days(7);
  // A record may be erased at this age, once a snapshot includes it.
  std::chrono::days keep_audit{90};
  std::function<void(const std::string&)> warn = [](const std::string& /*warning*/) {};

  // Only tests change the options below.
  std::function<UtcTime()> clock = UtcNow;
  uint64_t boot = ThisBoot();
  rocksdb::Env* files = nullptr;
  bool tidies_in_background = true;  // If this is false, the test calls RunUpkeep itself.
};

// What a store needs from the cluster. There the book's changes go to the shard's log first, and
// reach the store only once NATS has confirmed them. Replica implements this interface.
class Replication {
 public:
  Replication() = default;
  Replication(const Replication&) = delete;
  Replication& operator=(const Replication&) = delete;
  virtual ~Replication() = default;

  // Returns the last record whose change may be in the book. The store may not have it yet.
  virtual uint64_t written() const = 0;
  // Waits until the changes up to that record are safe to answer.
  virtual absl::Status AwaitDurableUpTo(uint64_t written) = 0;
  // Tells whether this server is the shard's primary, and may make changes now.
  virtual bool leads() const = 0;
  // Fills in the cluster's part of the status.
  virtual void Report(StoreStatus& status) const = 0;
};

// Keeps a book in a data folder. Call Open, build a book from TakeState, and then call Attach. From
// then on the store journals each change and keeps the closed orders on the disk, and its threads
// sync the journal, write snapshots and sweep old ids.
class Store {
 public:
  // Locks the folder, and recovers the state that it holds. It writes nothing to a folder that is
  // in use or damaged.
  static absl::StatusOr<std::unique_ptr<Store>> Open(StoreOptions options);

  Store(StoreOptions options, DataFolder folder)
      : options_(std::move(options)), folder_(std::move(folder)) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();  // No thread may be using the book when the store is destroyed.

  // Hands over the recovered state. It returns nothing for a new folder, or when called again.
  std::optional<BookState> TakeState() { return std::exchange(found_, std::nullopt); }
  // Journals the book's changes from now on. The book must outlive the store, and must have been
  // built from TakeState's state. A new folder takes any book that is not in use. With a
  // `replication`, the store does not listen to the book, and gets its records through writer().
  absl::Status Attach(Book& book, Replication* replication = nullptr);

  // A server that joins a cluster uses the next four calls before Attach. The first three give what
  // Open found: the encoded FolderPlace and Unconfirmed (see cluster/entries.h), each empty if the
  // folder has none, and the last record's sequence.
  const std::string& found_place() const { return found_place_; }
  const std::string& found_unconfirmed() const { return found_unconfirmed_; }
  uint64_t found_sequence() const { return found_sequence_; }
  // Starts the folder afresh from `state`, as of record `sequence`. Any book that it held is set
  // aside in a subfolder.
  absl::Status Seed(const BookState& state, uint64_t sequence, std::string_view place);

  // The calls below need an attached book, and are thread-safe.

  // Waits until every change so far is as durable as the mode promises and, in a cluster, confirmed
  // by NATS. Call it before answering a change, or a retry of one.
  absl::Status AwaitDurable() { return waits() ? AwaitDurableUpTo(written()) : absl::OkStatus(); }
  // A thread that must not block can split AwaitDurable: if waits() is true, it notes written(),
  // and has another thread call AwaitDurableUpTo with that.
  bool waits() const { return replication_ != nullptr || options_.mode == JournalMode::kSynced; }
  uint64_t written() const {
    return replication_ != nullptr ? replication_->written() : writer_->written();
  }
  absl::Status AwaitDurableUpTo(uint64_t written) {
    return replication_ != nullptr ? replication_->AwaitDurableUpTo(written)
                                   : writer_->Sync(written);
  }

  // The next four calls are for a Replication.
  JournalWriter& writer() { return *writer_; }
  absl::Status KeepPlace(std::string_view place);  // Stores an encoded FolderPlace.
  absl::Status NoteSweep(UtcTime time);            // Stores when old ids were last forgotten.
  void StopTidying() { tidying_ = {}; }

  int format() const { return folder_.format(); }
  StoreStatus Status() const;
  // Returns the status with the state hash. It is slow, since it encodes the whole book.
  absl::StatusOr<StoreStatus> StatusWithHash() const;
  DatabaseView View() const { return database_->View(); }
  // Works the state out from the snapshot and the journal, with its closed orders on the disk.
  absl::StatusOr<Replayed> ReplayJournal(const std::stop_token& stop = {}) const;
  // Sweeps old ids and writes a snapshot, each only if it is due. A background thread calls this.
  absl::Status RunUpkeep(const std::stop_token& stop = {});

 private:
  absl::Status Recover();
  absl::Status Create(const BookState& state, uint64_t sequence, std::string_view place,
                      std::optional<UtcTime> priced_at);
  absl::Status StartWriting();
  absl::Status ForgetIfDue();
  absl::Status SnapshotIfDue(const std::stop_token& stop);

  const StoreOptions options_;
  DataFolder folder_;
  const std::shared_ptr<Archive> archive_ = std::make_shared<ScratchArchive>(options_.folder);
  std::optional<BookState> found_;
  std::string found_place_;
  std::string found_unconfirmed_;
  uint64_t found_sequence_ = 0;
  std::optional<UtcTime> found_priced_at_;
  bool drops_torn_end_ = false;
  uint64_t replayed_bytes_ = 0;
  Book* book_ = nullptr;
  Replication* replication_ = nullptr;
  std::unique_ptr<Database> database_;
  std::unique_ptr<JournalWriter> writer_;

  std::atomic<UtcTime> last_sweep_;
  std::mutex tidy_mutex_;  // This guards snapshot_bytes_ and journal_at_snapshot_.
  uint64_t snapshot_bytes_ = 0;
  // This was the writer's bytes() when a snapshot was last tried.
  uint64_t journal_at_snapshot_ = 0;
  std::atomic<uint64_t> snapshot_sequence_ = 0;
  std::jthread syncing_;
  std::jthread syncing_head_;
  std::jthread tidying_;
};

}  // namespace plimsoll
