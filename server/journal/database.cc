#include "plimsoll/server/journal/database.h"

#include <rocksdb/db.h>

#include <rocksdb/listener.h>

#include <atomic>
#include <mutex>
#include <random>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/server/journal/log_files.h"
#include "plimsoll/server/journal/stored_form.h"
#include "plimsoll/server/journal/write_ahead_log.h"

namespace plimsoll {
namespace {

// This key holds the id of the run that the logs' batches are stamped with (see BatchStamper).
constexpr std::string_view kRunKey = "w";
constexpr size_t kLargestKeptBatchBytes = size_t{1} << 20U;

absl::Status FromRocks(const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  const bool of_the_disk = status.IsIOError() && !status.IsPathNotFound();
  return {of_the_disk ? absl::StatusCode::kUnavailable : absl::StatusCode::kDataLoss,
          Escape(status.ToString())};
}

// Stops RocksDB from resuming by itself. After a failed write or sync nobody knows what the log
// holds, so writing may go on only after a restart.
struct NoResuming final : rocksdb::EventListener {
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* resume) override {
    *resume = false;
  }
};

// Debian's RocksDB ends the process if a write to its own LOG file fails, as on a full disk. Every
// error that matters also comes back as a status.
struct NoInfoLog final : rocksdb::Logger {
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*values*/) override {}
};

}  // namespace

struct Database::Writing {
  explicit Writing(uint64_t run) : stamper(run) {}

  std::mutex mutex;           // Each write holds this, so that its sequence is known in advance.
  rocksdb::WriteBatch batch;  // The batch is reused, so that a write allocates nothing.
  BatchStamper stamper;
  std::atomic<uint64_t> synced = 0;
};

DatabaseView::DatabaseView(rocksdb::Iterator* cursor)
    : cursor_(cursor, [](rocksdb::Iterator* done) { delete done; }) {}

absl::StatusOr<std::optional<std::string>> DatabaseView::Find(std::string_view key) {
  cursor_->Seek(key);
  PLIMSOLL_TRY(FromRocks(cursor_->status()));
  if (!cursor_->Valid() || cursor_->key().ToStringView() != key) return std::nullopt;
  return cursor_->value().ToString();
}

absl::Status DatabaseView::Scan(std::string_view prefix, std::string_view first,
                                const Visit& visit) {
  for (cursor_->Seek(first); cursor_->Valid() && cursor_->key().starts_with(prefix);
       cursor_->Next()) {
    PLIMSOLL_ASSIGN(const bool more,
                    visit(cursor_->key().ToStringView(), cursor_->value().ToStringView()));
    if (!more) break;
  }
  return FromRocks(cursor_->status());
}

absl::StatusOr<std::string> DatabaseView::KeyBefore(std::string_view end) {
  cursor_->SeekForPrev(end);
  if (cursor_->Valid() && cursor_->key().ToStringView() == end) cursor_->Prev();
  PLIMSOLL_TRY(FromRocks(cursor_->status()));
  return cursor_->Valid() ? cursor_->key().ToString() : "";
}

absl::StatusOr<Database> Database::Open(const std::filesystem::path& path, const Options& options) {
  const auto files = std::make_shared<LogFiles>(
      options.files != nullptr ? options.files->GetFileSystem() : rocksdb::FileSystem::Default());
  bool has_tail = false;
  if (options.access != Access::kCreate) {
    PLIMSOLL_ASSIGN(has_tail, FindLogEnds(path, files));
  }
  if (has_tail && !options.drops_torn_end) return absl::DataLossError("its log has bad bytes");
  PLIMSOLL_ASSIGN(Database database, OpenRocks(path, options.access, files));
  database.dropped_tail_ = has_tail;
  if (options.access != Access::kRead) PLIMSOLL_TRY(database.StartRun());
  return database;
}

// Sets each log's good_bytes in `files`. Returns whether any log has bytes past its last good
// write.
absl::StatusOr<bool> Database::FindLogEnds(const std::filesystem::path& path,
                                           const std::shared_ptr<LogFiles>& files) {
  // LogFiles still shows every log as empty. So this opening reads only the sorted files, and
  // leaves the names of the logs in `files`.
  PLIMSOLL_ASSIGN(const Database flushed, OpenRocks(path, Access::kRead, files));
  PLIMSOLL_ASSIGN(const std::optional<std::string> run, flushed.View().Find(kRunKey));
  LogScanner scanner(flushed.db_->GetLatestSequenceNumber(),
                     run ? std::optional(WordOf(*run)) : std::nullopt);
  bool has_tail = false;
  for (LogFiles::Log& log : files->logs) {
    std::string bytes;
    PLIMSOLL_TRY(FromRocks(rocksdb::ReadFileToString(files->target(), log.name, &bytes)));
    log.good_bytes = scanner.Scan(bytes);
    has_tail = has_tail || log.good_bytes < bytes.size();
  }
  if (scanner.lost_synced_batch())
    return absl::DataLossError("its log has lost a write that had been synced");
  return has_tail;
}

absl::StatusOr<Database> Database::OpenRocks(const std::filesystem::path& path, Access access,
                                             const std::shared_ptr<LogFiles>& files) {
  const std::shared_ptr<rocksdb::Env> env = rocksdb::NewCompositeEnv(files);
  rocksdb::Options rocks;
  rocks.env = env.get();
  rocks.create_if_missing = access == Access::kCreate;
  rocks.wal_recovery_mode = rocksdb::WALRecoveryMode::kAbsoluteConsistency;
  rocks.listeners.push_back(std::make_shared<NoResuming>());
  rocks.max_bgerror_resume_count = 0;
  // Nothing needs a flush at shutdown, since the one write that skips the log is flushed at once.
  rocks.avoid_flush_during_shutdown = true;
  rocks.write_buffer_size = size_t{16} << 20U;
  rocks.max_write_buffer_number = 4;
  rocks.compression = rocksdb::kLZ4Compression;
  rocks.max_open_files = 128;
  rocks.db_host_id = "";
  // RocksDB cannot open a MANIFEST that has a torn end. With this size it never appends to the one
  // in force: it writes and syncs a new one, and then puts that in force with a rename.
  rocks.max_manifest_file_size = 1;
  rocks.manifest_preallocation_size = 0;
  rocks.info_log = std::make_shared<NoInfoLog>();
  rocks.stats_dump_period_sec = 0;
  rocks.stats_persist_period_sec = 0;
  // Writes nearly always come one at a time, and these two options would only slow them down.
  rocks.allow_concurrent_memtable_write = false;
  rocks.enable_write_thread_adaptive_yield = false;
  rocks.env->LowerThreadPoolCPUPriority(rocksdb::Env::LOW);

  rocksdb::DB* db = nullptr;
  PLIMSOLL_TRY(FromRocks(access == Access::kRead ? rocksdb::DB::OpenForReadOnly(rocks, path, &db)
                                                 : rocksdb::DB::Open(rocks, path, &db)));
  // The deleter holds the environment, which must outlive the database.
  return Database(files, {db, [env](rocksdb::DB* done) { delete done; }});
}

// Draws the random id of this run. It goes straight to a sorted file, so that the next start knows
// it before reading any log.
absl::Status Database::StartRun() {
  std::random_device source;
  const uint64_t run = (uint64_t{source()} << 32U) | source();
  rocksdb::WriteOptions unlogged;
  unlogged.disableWAL = true;
  PLIMSOLL_TRY(FromRocks(db_->Put(unlogged, kRunKey, WordBytes(run))));
  writing_ = std::make_shared<Writing>(run);
  return Flush();
}

template <typename Fill>
absl::Status Database::Write(const Fill& fill) {
  if (writing_ == nullptr) return absl::FailedPreconditionError("the database is open for reading");
  const std::scoped_lock lock(writing_->mutex);
  rocksdb::WriteBatch& batch = writing_->batch;
  batch.Clear();
  PLIMSOLL_TRY(FromRocks(fill(batch)));
  writing_->stamper.Stamp(batch, db_->GetLatestSequenceNumber() + 1, writing_->synced);
  const rocksdb::Status written = db_->Write({}, &batch);
  if (batch.GetDataSize() > kLargestKeptBatchBytes) batch = rocksdb::WriteBatch();
  return FromRocks(written);
}

DatabaseView Database::View() const {
  rocksdb::ReadOptions once;
  once.fill_cache = false;
  return DatabaseView(db_->NewIterator(once));
}

absl::Status Database::VerifyFiles() const { return FromRocks(db_->VerifyChecksum()); }

absl::Status Database::Put(std::string_view key, std::string_view value) {
  return Write([&](rocksdb::WriteBatch& batch) { return batch.Put(key, value); });
}

absl::Status Database::Erase(std::string_view first, std::string_view end) {
  const rocksdb::Slice from(first);
  const rocksdb::Slice to(end);
  PLIMSOLL_TRY(Write([&](rocksdb::WriteBatch& batch) { return batch.DeleteRange(from, to); }));
  return FromRocks(db_->CompactRange({}, &from, &to));
}

absl::Status Database::Sync() {
  const uint64_t covered = db_->GetLatestSequenceNumber();
  PLIMSOLL_TRY(FromRocks(files_->SyncUnlessFailed([&] { return db_->SyncWAL(); })));
  if (writing_ != nullptr) writing_->synced = covered;
  return absl::OkStatus();
}

absl::Status Database::Flush() { return FromRocks(db_->Flush({})); }

}  // namespace plimsoll
