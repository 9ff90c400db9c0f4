#include "plimsoll/server/journal/database.h"

#include <rocksdb/db.h>
#include <rocksdb/listener.h>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

absl::Status FromRocks(const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  const bool of_the_disk = status.IsIOError() && !status.IsPathNotFound();
  return {of_the_disk ? absl::StatusCode::kUnavailable : absl::StatusCode::kDataLoss,
          Escape(status.ToString())};
}

// After a failed write or sync nobody knows what the log holds, so only a restart may go on.
struct NoResuming final : rocksdb::EventListener {
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* resume) override {
    *resume = false;
  }
};

}  // namespace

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

Database::Database(rocksdb::DB* db) : db_(db, [](rocksdb::DB* done) { delete done; }) {}

absl::StatusOr<Database> Database::Open(const std::filesystem::path& path, const Options& options) {
  rocksdb::Options rocks;
  if (options.files != nullptr) rocks.env = options.files;
  rocks.create_if_missing = options.access == Access::kCreate;
  rocks.wal_recovery_mode = options.ends_at_fault
                                ? rocksdb::WALRecoveryMode::kPointInTimeRecovery
                                : rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  rocks.listeners.push_back(std::make_shared<NoResuming>());
  rocks.max_bgerror_resume_count = 0;
  rocks.write_buffer_size = size_t{16} << 20U;
  rocks.max_write_buffer_number = 4;
  rocks.compression = rocksdb::kLZ4Compression;
  rocks.max_open_files = 128;
  rocks.db_host_id = "";
  rocks.max_manifest_file_size = size_t{16} << 20U;
  rocks.info_log_level = rocksdb::WARN_LEVEL;
  rocks.max_log_file_size = size_t{1} << 20U;
  rocks.keep_log_file_num = 3;
  rocks.stats_dump_period_sec = 0;
  rocks.stats_persist_period_sec = 0;
  // One writer is nearly always alone, and these two would have it spin or take a slower way.
  rocks.allow_concurrent_memtable_write = false;
  rocks.enable_write_thread_adaptive_yield = false;
  rocks.env->LowerThreadPoolCPUPriority(rocksdb::Env::LOW);

  rocksdb::DB* db = nullptr;
  PLIMSOLL_TRY(FromRocks(options.access == Access::kRead
                             ? rocksdb::DB::OpenForReadOnly(rocks, path, &db)
                             : rocksdb::DB::Open(rocks, path, &db)));
  return Database(db);
}

DatabaseView Database::View() const {
  rocksdb::ReadOptions once;
  once.fill_cache = false;
  return DatabaseView(db_->NewIterator(once));
}

absl::Status Database::VerifyFiles() const { return FromRocks(db_->VerifyChecksum()); }

absl::Status Database::Put(std::string_view key, std::string_view value) {
  rocksdb::WriteBatch batch(key.size() + value.size() + 32);
  PLIMSOLL_TRY(FromRocks(batch.Put(key, value)));
  return FromRocks(db_->Write({}, &batch));
}

absl::Status Database::Erase(std::string_view first, std::string_view end) {
  const rocksdb::Slice from(first);
  const rocksdb::Slice to(end);
  PLIMSOLL_TRY(FromRocks(db_->DeleteRange({}, db_->DefaultColumnFamily(), from, to)));
  return FromRocks(db_->CompactRange({}, &from, &to));
}

absl::Status Database::Sync() { return FromRocks(db_->SyncWAL()); }

absl::Status Database::Flush() { return FromRocks(db_->Flush({})); }

}  // namespace plimsoll
