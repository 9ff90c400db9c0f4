#include "plimsoll/server/journal/store.h"

#include <pthread.h>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/server/common/periodic.h"
#include "plimsoll/server/journal/recovery.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kSyncPause{1};
constexpr std::chrono::milliseconds kTidyPause{50};
constexpr std::chrono::milliseconds kHeadSyncPause{20};

absl::Status PutSweepTime(Database& database, UtcTime time) {
  std::string bytes;
  AppendTime(time, bytes);
  return database.Put(kSweepKey, bytes);
}

// Returns the time that ends the value of `key`, or 1970 if there is no such key.
absl::StatusOr<UtcTime> TimeUnder(DatabaseView& view, std::string_view key) {
  PLIMSOLL_ASSIGN(const std::optional<std::string> bytes, view.Find(key));
  return bytes ? DecodeTime(*bytes) : UtcTime();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> Store::Open(StoreOptions options) {
  PLIMSOLL_ASSIGN(DataFolder folder, DataFolder::Lock(options.folder, /*may_be_new=*/true));
  auto store = std::make_unique<Store>(std::move(options), std::move(folder));
  if (!store->folder_.is_new()) PLIMSOLL_TRY(store->folder_.Explain(store->Recover()));
  return store;
}

Store::~Store() {
  tidying_ = {};
  syncing_ = {};
  syncing_head_ = {};
  if (book_ == nullptr) return;
  KeepChangesIn(nullptr, *book_);
  KeepClosedOrdersIn(nullptr, *book_);
  if (const absl::Status closed = writer_->Close(); !closed.ok())
    options_.warn(std::string(MessageOf(closed)));
}

absl::Status Store::Recover() {
  PLIMSOLL_ASSIGN(const VerifiedDatabase verified,
                  OpenVerified(folder_, options_.boot, options_.files));
  DatabaseView view = verified.database.View();
  PLIMSOLL_ASSIGN(Replayed replayed, Replay(view, {}, {}, archive_.get()));
  found_priced_at_ = replayed.priced_at;
  PLIMSOLL_ASSIGN(const std::optional<std::string> place, view.Find(kPlaceKey));
  found_place_ = place.value_or("");
  PLIMSOLL_ASSIGN(const std::optional<std::string> unconfirmed, view.Find(kUnconfirmedKey));
  found_unconfirmed_ = unconfirmed.value_or("");
  found_sequence_ = replayed.sequence;
  found_ = std::move(replayed.state);
  replayed_bytes_ = replayed.journal_bytes;
  drops_torn_end_ = verified.options.drops_torn_end;
  if (!verified.warning.empty()) options_.warn(verified.warning);
  return absl::OkStatus();
}

absl::Status Store::Create(const BookState& state, uint64_t sequence, std::string_view place,
                           std::optional<UtcTime> priced_at) {
  found_priced_at_ = priced_at;
  PLIMSOLL_TRY(folder_.SetFormat(kStoredFormat));
  return folder_.Explain(
      folder_.Create([&](const std::filesystem::path& path) -> absl::StatusOr<uint64_t> {
        PLIMSOLL_ASSIGN(Database database,
                        Database::Open(path, {.access = Database::Access::kCreate}));
        PLIMSOLL_TRY(WriteSnapshot(database, state, sequence, priced_at).status());
        PLIMSOLL_TRY(PutSweepTime(database, options_.clock()));
        if (!place.empty()) PLIMSOLL_TRY(database.Put(kPlaceKey, place));
        PLIMSOLL_TRY(database.Flush());
        return sequence;
      }));
}

absl::Status Store::Seed(const BookState& state, uint64_t sequence, std::string_view place) {
  if (!folder_.is_new()) PLIMSOLL_TRY(folder_.SetAside(std::to_string(found_sequence_)));
  drops_torn_end_ = false;
  replayed_bytes_ = 0;
  return Create(state, sequence, place, std::nullopt);
}

absl::Status Store::KeepPlace(std::string_view place) {
  // The first place is synced, since it is what stops the folder from being served outside the
  // cluster.
  const bool first = found_place_.empty();

  PLIMSOLL_TRY(database_->Put(kPlaceKey, place));
  found_place_ = place;
  return first ? database_->Sync() : absl::OkStatus();
}

absl::Status Store::NoteSweep(UtcTime time) {
  last_sweep_ = time;
  return PutSweepTime(*database_, time);
}

absl::Status Store::StartWriting() {
  // The format is raised first, so that an earlier release refuses the folder before it holds
  // anything that such a release cannot read.
  PLIMSOLL_TRY(folder_.SetFormat(kStoredFormat));
  // Opening for writing moves the write-ahead log into synced files, so every record is then
  // synced.
  PLIMSOLL_ASSIGN(Database database,
                  Database::Open(folder_.database(),
                                 {Database::Access::kWrite, drops_torn_end_, options_.files}));
  database_ = std::make_unique<Database>(std::move(database));
  DatabaseView view = View();
  PLIMSOLL_ASSIGN(const SnapshotMark snapshot, ReadMark(view));
  PLIMSOLL_ASSIGN(const uint64_t last, LastSequence(view));
  PLIMSOLL_ASSIGN(const UtcTime last_time, TimeUnder(view, RecordKey(last)));
  PLIMSOLL_ASSIGN(last_sweep_, TimeUnder(view, kSweepKey));
  snapshot_bytes_ = snapshot.bytes;
  snapshot_sequence_ = snapshot.sequence;

  const JournalHead head{options_.boot, last, last};
  PLIMSOLL_ASSIGN(HeadFile head_file, HeadFile::Open(folder_.head(), head));
  writer_ = std::make_unique<JournalWriter>(
      std::move(head_file), *database_,
      JournalWriter::Start{head, last_time, replayed_bytes_, options_.clock, options_.warn});
  return absl::OkStatus();
}

absl::Status Store::Attach(Book& book, Replication* replication) {
  if (folder_.is_new()) PLIMSOLL_TRY(Create(CopyState(book), 0, "", options_.clock()));
  PLIMSOLL_TRY(folder_.Explain(StartWriting()));
  book_ = &book;
  replication_ = replication;
  NotePricesSetAt(found_priced_at_, book);
  KeepClosedOrdersIn(archive_, book);
  if (replication == nullptr) KeepChangesIn(writer_.get(), book);
  // The threads can ignore errors, since the writer reports them through options_.warn.
  syncing_ = Periodically(
      kSyncPause, [this](const std::stop_token& /*stop*/) { writer_->Sync().IgnoreError(); });
  syncing_head_ = Periodically(kHeadSyncPause, [this](const std::stop_token& /*stop*/) {
    writer_->SyncHead().IgnoreError();
  });
  if (!options_.tidies_in_background) return absl::OkStatus();
  tidying_ = Periodically(kTidyPause, [this](const std::stop_token& stop) {
    const absl::Status tidied = RunUpkeep(stop);
    if (!tidied.ok() && !absl::IsCancelled(tidied)) options_.warn(std::string(MessageOf(tidied)));
  });
  return absl::OkStatus();
}

StoreStatus Store::Status() const {
  StoreStatus status{.mode = options_.mode, .snapshot_sequence = snapshot_sequence_};
  writer_->Report(status);
  if (replication_ != nullptr) replication_->Report(status);
  return status;
}

absl::StatusOr<Replayed> Store::ReplayJournal(const std::stop_token& stop) const {
  DatabaseView view = View();
  ScratchArchive archive(options_.folder);
  return Replay(view, stop, {}, &archive);
}

absl::StatusOr<StoreStatus> Store::StatusWithHash() const {
  StoreStatus status = Status();
  if (const BookState copy = CopyState(*book_); written() == status.sequence) {
    status.state_hash = StateHash(copy);
    return status;
  }
  // The book changed while it was being copied, so the copy may mix two moments. A replay cannot.
  PLIMSOLL_ASSIGN(const Replayed replayed, ReplayJournal());
  status.sequence = replayed.sequence;
  status.state_hash = StateHash(replayed.state);
  return status;
}

absl::Status Store::RunUpkeep(const std::stop_token& stop) {
  const std::scoped_lock lock(tidy_mutex_);
  PLIMSOLL_TRY(At("old ids were not forgotten", ForgetIfDue()));
  return At("no snapshot was made", SnapshotIfDue(stop));
}

absl::Status Store::ForgetIfDue() {
  const UtcTime now = options_.clock();
  if (now - last_sweep_.load() < options_.keep_ids ||
      (replication_ != nullptr && !replication_->leads()))
    return absl::OkStatus();
  // The time is stored first. Otherwise a crash could bring two sweeps close together, and the
  // second would forget recent ids.
  PLIMSOLL_TRY(NoteSweep(now));
  return ForgetOldIds(*book_);
}

// The new snapshot is made by replaying the journal, so the live book never has to pause for it.
absl::Status Store::SnapshotIfDue(const std::stop_token& stop) {
  const uint64_t journal = writer_->bytes();
  if (journal - journal_at_snapshot_ <=
      std::max<uint64_t>(options_.snapshot_after_bytes, snapshot_bytes_ / 2)) {
    return absl::OkStatus();
  }
  journal_at_snapshot_ = journal;  // This is set first, so that a failure is not retried at once.
  absl::StatusOr<SnapshotMark> mark;
  RunInBackground([&] {
    pthread_setname_np(pthread_self(), "snapshot");
    const absl::StatusOr<Replayed> replayed = ReplayJournal(stop);
    if (!replayed.ok()) {
      mark = replayed.status();
    } else if (replayed->sequence == replayed->snapshot.sequence) {
      mark = replayed->snapshot;
    } else {
      mark = WriteSnapshot(*database_, replayed->state, replayed->sequence, replayed->priced_at);
    }
  });
  PLIMSOLL_TRY(mark.status());
  snapshot_bytes_ = mark->bytes;
  snapshot_sequence_ = mark->sequence;
  return EraseBefore(*database_, *mark, options_.clock() - options_.keep_audit);
}

}  // namespace plimsoll
