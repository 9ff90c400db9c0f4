#include "plimsoll/server/cluster/primary.h"

#include <thread>

#include "plimsoll/server/journal/history.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kPrimaryTick{5};
constexpr std::chrono::milliseconds kStall{400};
constexpr std::chrono::milliseconds kWaitToResign{500};
constexpr uint64_t kMostBytesInFlight = uint64_t{2} << 20U;
constexpr size_t kFetchedAtOnce = 32;

}  // namespace

Primary::Primary(Stream& log, LogReader reader, JournalWriter& journal, JournalMode mode)
    : log_(log),
      journal_(journal),
      mode_(mode),
      author_(reader.cursor().holder),
      lease_(reader.cursor().lease_milliseconds),
      written_(reader.cursor().sequence),
      reader_(std::move(reader)),
      last_time_(journal.last_time()) {}

absl::Status Primary::Add(std::string record) {
  const Lock lock(mutex_);
  if (!has_lease())
    return absl::UnavailableError("the shard's stream does not answer, so changes are refused");
  // The audit searches the records by time, so times must not fall, even if this clock is set back
  // or is behind the last primary's.
  last_time_ = std::max(last_time_, UtcNow());
  AppendTime(last_time_, record);
  QueueRecord(std::move(record));
  return absl::OkStatus();
}

void Primary::AddAgain(std::string record, UtcTime time) {
  const Lock lock(mutex_);
  last_time_ = time;
  QueueRecord(std::move(record));
}

void Primary::QueueRecord(std::string record) {
  std::string_view rest = record;
  for (; rest.size() > kLargestPart; rest.remove_prefix(kLargestPart))
    Queue(EntryKind::kPart, rest.substr(0, kLargestPart));
  Queue(EntryKind::kRecord, rest);
  if (mode_ == JournalMode::kSynced) unconfirmed_.push_back(std::move(record));
  ++written_;
}

void Primary::Queue(EntryKind kind, std::string_view bytes, uint64_t goes_on_after) {
  if (queue_.empty()) last_progress_ = SteadyClock::now();
  LogEntry entry{
      kind,         reader_.cursor().number + queue_.size() + 1, author_, 0, std::string(bytes),
      goes_on_after};
  if (is_accepted_) {
    entry.primary_epoch = reader_.cursor().epoch;
    entry.confirmed_number = reader_.cursor().number;
  }
  queue_.push_back({std::make_shared<std::string>(EncodeMessage(entry)), kind, queued_bytes_});
  queued_bytes_ += queue_.back().bytes->size();
}

bool Primary::MaySendNext() const {
  if (!failure_.ok() || sent_ == queue_.size()) return false;
  // Entries after a kNextGeneration go to the next generation's stream, so they wait until it
  // counts.
  if (sent_ > 0 && queue_[sent_ - 1].kind == EntryKind::kNextGeneration) return false;
  return queue_[sent_].offset - queue_.front().offset < kMostBytesInFlight;
}

// Sends the queued entries. Only one thread does so at a time, for all, which keeps them in order.
void Primary::Flush(Lock& lock) {
  if (std::exchange(flushing_, true)) return;
  while (MaySendNext()) {
    Queued& next = queue_[sent_++];
    if (!next.first_sent) next.first_sent = SteadyClock::now();
    const Bytes bytes = next.bytes;
    const uint64_t read = reader_.cursor().position;
    lock.unlock();
    const absl::Status sent = log_.Publish(
        GenerationOf(read), *bytes,
        [self = weak_from_this(), bytes, read](const absl::StatusOr<uint64_t>& position) {
          if (const std::shared_ptr<Primary> primary = self.lock())
            primary->OnStored(bytes, read, position);
        });
    lock.lock();
    if (!sent.ok()) break;
  }
  flushing_ = false;
}

void Primary::OnStored(const Bytes& bytes, uint64_t read_before,
                       const absl::StatusOr<uint64_t>& position) {
  if (!position.ok()) return;
  Lock lock(mutex_);
  // NATS has stored the entry at a position that was already read. Either the stream has lost its
  // end, or a wrong copy was read. Joining again tells which.
  if (*position <= read_before) return Fail(Diverged());
  if (*position > reader_.cursor().position + 1) stored_ahead_.emplace(*position, bytes);
  if (*position != reader_.cursor().position + 1) return;
  TakeMessage(*bytes);
  lock.unlock();
  confirmed_.notify_all();
}

void Primary::TakeMessage(std::string_view message) {
  for (Bytes held; failure_.ok(); message = *held) {
    const absl::StatusOr<LogReader::Taken> taken = reader_.Take(message);
    if (!taken.ok()) return Fail(taken.status());
    if (reader_.cursor().holder != author_) return Fail(TakenOver());
    if (taken->counts) {
      last_progress_ = SteadyClock::now();
      // The lease ends a tenth early here, to allow for clocks that run at different rates.
      lease_end_ =
          queue_.front().first_sent.value_or(SteadyClock::time_point()) + (lease_ * 9 / 10);
      queue_.pop_front();
      sent_ -= std::min<size_t>(sent_, 1);
    }
    if (const std::optional<std::string>& record = taken->record) {
      if (const absl::Status kept = journal_.Append(*record); !kept.ok()) return Fail(kept);
      if (mode_ == JournalMode::kSynced) unconfirmed_.pop_front();
    }
    stored_ahead_.erase(stored_ahead_.begin(),
                        stored_ahead_.upper_bound(reader_.cursor().position));
    const auto next = stored_ahead_.find(reader_.cursor().position + 1);
    if (next == stored_ahead_.end()) return;
    held = next->second;
  }
}

// Reads the messages that no acknowledgement has reported: those of other servers, and this
// server's own whose acknowledgements were lost.
void Primary::Fetch(Lock& lock) {
  for (size_t count = kFetchedAtOnce; count == kFetchedAtOnce && failure_.ok();) {
    uint64_t position = reader_.cursor().position;
    lock.unlock();
    const std::vector<std::string> messages =
        log_.Read(position + 1, kFetchedAtOnce).value_or(std::vector<std::string>());
    lock.lock();
    for (const std::string& message : messages) {
      if (position++ == reader_.cursor().position) TakeMessage(message);
    }
    count = messages.size();
    confirmed_.notify_all();
  }
}

void Primary::Fail(const absl::Status& cause) {
  failure_.Update(cause);
  lease_end_ = SteadyClock::time_point();
  confirmed_.notify_all();
}

// Syncs the journal, with the unconfirmed records stored beside it under their own key. One caller
// syncs for all that wait.
absl::Status Primary::SyncUpTo(uint64_t sequence, Lock& lock) {
  sync_ended_.wait(lock, [&] { return !syncing_ || synced_ >= sequence; });
  if (synced_ >= sequence) return absl::OkStatus();
  PLIMSOLL_TRY(failure_);
  syncing_ = true;
  const uint64_t covered = written_;
  const Unconfirmed waiting{reader_.cursor().epoch,
                            reader_.cursor().sequence + 1,
                            {unconfirmed_.begin(), unconfirmed_.end()}};
  lock.unlock();
  const absl::Status synced = journal_.SyncWith(kUnconfirmedKey, EncodeMessage(waiting));
  lock.lock();
  syncing_ = false;
  sync_ended_.notify_all();
  if (synced.ok()) {
    synced_ = covered;
  } else {
    Fail(synced);
  }
  return synced;
}

absl::Status Primary::AwaitDurableUpTo(uint64_t sequence) {
  Lock lock(mutex_);
  Flush(lock);
  const bool on_disk = mode_ != JournalMode::kSynced || SyncUpTo(sequence, lock).ok();
  while (reader_.cursor().sequence < sequence && has_lease())
    confirmed_.wait_until(lock, lease_end_.load());
  // The reader stops at another server's claim, so every record that it has counted is this
  // server's.
  if (on_disk && reader_.cursor().sequence >= sequence) {
    durable_ = std::max(durable_, sequence);
    return absl::OkStatus();
  }
  return absl::UnavailableError(fmt::format(
      "{} has not confirmed this change, so it may or may not last; send it again under the same "
      "id",
      reader_.cursor().sequence >= sequence ? "the primary's disk" : "the shard's stream"));
}

absl::Status Primary::AwaitQueued(Lock& lock) {
  const uint64_t last = reader_.cursor().number + queue_.size();
  Flush(lock);
  while (reader_.cursor().number < last && has_lease())
    confirmed_.wait_until(lock, lease_end_.load());
  // Another server's claim also advances the number, so the failure must be checked too.
  if (!failure_.ok() || reader_.cursor().number < last)
    return absl::UnavailableError("the shard's stream does not answer");
  return absl::OkStatus();
}

absl::Status Primary::ProveLease() {
  Lock lock(mutex_);
  Queue(EntryKind::kBeat);
  return AwaitQueued(lock);
}

absl::Status Primary::GoToNextGeneration(uint64_t after) {
  Lock lock(mutex_);
  // An earlier try may still be on its way, or have counted since.
  if (reader_.cursor().position < StartOfGeneration(GenerationOf(after)) &&
      std::ranges::count(queue_, EntryKind::kNextGeneration, &Queued::kind) == 0)
    Queue(EntryKind::kNextGeneration, {}, after);
  PLIMSOLL_TRY(AwaitQueued(lock));
  Flush(lock);  // This sends the entries that were held back for the new generation.
  return absl::OkStatus();
}

absl::Status Primary::Run(const std::stop_token& stop) {
  for (; !stop.stop_requested(); std::this_thread::sleep_for(kPrimaryTick)) {
    Lock lock(mutex_);
    PLIMSOLL_TRY(failure_);
    const SteadyClock::time_point now = SteadyClock::now();
    if (queue_.empty() && now + (lease_ * 3 / 4) > lease_end_.load()) Queue(EntryKind::kBeat);
    if (!stored_ahead_.empty()) Fetch(lock);
    if (!queue_.empty() && now - last_progress_ > kStall) {
      lock.unlock();
      log_.SwitchServer().IgnoreError();
      lock.lock();
      Fetch(lock);
      sent_ = 0;
      last_progress_ = SteadyClock::now();
    }
    Flush(lock);
  }
  return absl::OkStatus();
}

void Primary::Resign() {
  Lock lock(mutex_);
  if (failure_.ok()) {
    Queue(EntryKind::kResignation);
    Flush(lock);
    confirmed_.wait_for(lock, kWaitToResign, [&] { return queue_.empty() || !failure_.ok(); });
  }
  Fail(absl::CancelledError());
}

uint64_t Primary::durable() const {
  const Lock lock(mutex_);
  return durable_;
}

uint64_t Primary::synced() const {
  const Lock lock(mutex_);
  return synced_;
}

Cursor Primary::between_records() const {
  const Lock lock(mutex_);
  return reader_.between_records();
}

}  // namespace plimsoll
