#include "plimsoll/server/journal/journal_writer.h"

#include "plimsoll/server/journal/history.h"

namespace plimsoll {
namespace {

constexpr size_t kUsualRecordBytes = 400;

thread_local const std::string* acting_caller = nullptr;

}  // namespace

ScopedCallerName::ScopedCallerName(const std::string& caller)
    : before_(std::exchange(acting_caller, &caller)) {}

ScopedCallerName::~ScopedCallerName() { acting_caller = before_; }

std::string ScopedCallerName::RecordOf(const BookChange& change) {
  static const std::string itself = "(server)";
  std::string record;
  record.reserve(kUsualRecordBytes);
  EncodeRecord(acting_caller != nullptr ? *acting_caller : itself, change, record);
  return record;
}

absl::Status JournalWriter::Keep(const BookChange& change) {
  std::string record = ScopedCallerName::RecordOf(change);
  const std::scoped_lock lock(mutex_);
  // The audit searches the records by time, so times must not fall even if the clock is set back.
  now_.last_time = std::max(now_.last_time, now_.clock());
  AppendTime(now_.last_time, record);
  return Put(record);
}

absl::Status JournalWriter::Append(std::string_view record) {
  const std::scoped_lock lock(mutex_);
  PLIMSOLL_ASSIGN(now_.last_time, DecodeTime(record));
  return Put(record);
}

UtcTime JournalWriter::last_time() const {
  const std::scoped_lock lock(mutex_);
  return now_.last_time;
}

absl::Status JournalWriter::Put(std::string_view record) {
  PLIMSOLL_TRY(fault_);
  const absl::Status written = database_.Put(RecordKey(now_.head.written + 1), record);
  if (!written.ok()) return Fail(written);
  ++now_.head.written;
  now_.bytes += record.size();
  // The change succeeds even if HEAD cannot be updated, since a restart would find its record.
  if (const absl::Status noted = head_file_.Advance(now_.head); !noted.ok())
    Fail(noted).IgnoreError();
  return absl::OkStatus();
}

uint64_t JournalWriter::written() const {
  const std::scoped_lock lock(mutex_);
  return now_.head.written;
}

absl::Status JournalWriter::Sync(uint64_t wanted) {
  std::unique_lock lock(mutex_);
  sync_ended_.wait(lock, [&] { return !syncing_ || now_.head.synced >= wanted; });
  return now_.head.synced >= wanted ? absl::OkStatus() : SyncNow(lock);
}

absl::Status JournalWriter::SyncWith(std::string_view key, std::string_view value) {
  std::unique_lock lock(mutex_);
  PLIMSOLL_TRY(fault_);
  if (const absl::Status written = database_.Put(key, value); !written.ok()) return Fail(written);
  sync_ended_.wait(lock, [&] { return !syncing_; });
  return SyncNow(lock);
}

absl::Status JournalWriter::SyncNow(std::unique_lock<std::mutex>& lock) {
  // A sync that follows a failed one may succeed without having written anything.
  PLIMSOLL_TRY(sync_fault_);

  syncing_ = true;
  const uint64_t covered = now_.head.written;
  lock.unlock();
  const absl::Status synced = database_.Sync();
  lock.lock();
  syncing_ = false;
  sync_ended_.notify_all();
  if (!synced.ok()) {
    Fail(synced).IgnoreError();
    // The system may now drop what was not synced. Clearing the boot makes the next start treat the
    // folder as after a power cut.
    now_.head.boot = 0;
    head_file_.Store(now_.head).IgnoreError();
    sync_fault_ = absl::UnavailableError(
        "the journal cannot be synced, so this change may or may not last; send it again under the "
        "same id once the server has been restarted");
    return sync_fault_;
  }
  now_.head.synced = covered;
  // A failure here is harmless, since a HEAD that lags claims nothing false.
  head_file_.Advance(now_.head).IgnoreError();
  return absl::OkStatus();
}

absl::Status JournalWriter::SyncHead() {
  std::unique_lock lock(mutex_);
  const uint64_t synced = now_.head.synced;
  if (synced == synced_in_head_) return absl::OkStatus();
  lock.unlock();
  const absl::Status stored = head_file_.Sync();
  lock.lock();
  if (!stored.ok()) return Fail(stored);
  synced_in_head_ = std::max(synced_in_head_, synced);
  return absl::OkStatus();
}

uint64_t JournalWriter::synced_in_head() const {
  const std::scoped_lock lock(mutex_);
  return synced_in_head_;
}

absl::Status JournalWriter::Close() {
  PLIMSOLL_TRY(Sync());
  const std::scoped_lock lock(mutex_);
  PLIMSOLL_TRY(fault_);
  fault_ = absl::UnavailableError("the server is stopping");
  PLIMSOLL_TRY(database_.Flush());
  now_.head.closed = true;
  return head_file_.Store(now_.head);
}

void JournalWriter::Report(StoreStatus& status) const {
  const std::scoped_lock lock(mutex_);
  status.sequence = now_.head.written;
  status.synced_sequence = now_.head.synced;
  status.fault = MessageOf(fault_);
}

uint64_t JournalWriter::bytes() const {
  const std::scoped_lock lock(mutex_);
  return now_.bytes;
}

absl::Status JournalWriter::Fail(const absl::Status& cause) {
  if (!fault_.ok()) return fault_;
  fault_ =
      absl::UnavailableError(fmt::format("the journal cannot be written, so changes are refused "
                                         "until that is mended and the server restarted: {}",
                                         MessageOf(cause)));
  now_.on_fault(std::string(MessageOf(fault_)));
  return fault_;
}

}  // namespace plimsoll
