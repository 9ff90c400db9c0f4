#include "plimsoll/server/cluster/standby.h"

#include <thread>

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kReadingPause{20};
constexpr std::chrono::milliseconds kClaimPause{300};
constexpr size_t kMostReadAtOnce = 128;

}  // namespace

absl::StatusOr<LogReader> Standby::Run(const Callbacks& callbacks, const std::stop_token& stop) {
  for (size_t wanted = 1; !stop.stop_requested();) {
    const absl::StatusOr<std::vector<std::string>> messages =
        log_.Read(reader_.cursor().position + 1, wanted);
    if (messages.ok()) {
      PLIMSOLL_TRY(Apply(*messages, callbacks));
    } else {
      log_.SwitchServer().IgnoreError();
    }
    if (HasWon()) return reader_;
    const size_t count = messages.ok() ? messages->size() : 0;
    if (count == 0) {
      PLIMSOLL_TRY(callbacks.check(reader_.cursor()));
      PLIMSOLL_TRY(ClaimIfDue());
    }
    const bool caught_up = count < wanted;
    wanted = std::min(kMostReadAtOnce, caught_up ? count + 2 : 2 * wanted);
    if (caught_up) std::this_thread::sleep_for(kReadingPause);
  }
  return absl::CancelledError();
}

absl::Status Standby::Apply(const std::vector<std::string>& messages, const Callbacks& callbacks) {
  const SteadyClock::time_point read = SteadyClock::now();
  const uint64_t generation = GenerationOf(reader_.cursor().position);
  for (const std::string& message : messages) {
    PLIMSOLL_ASSIGN(const LogReader::Taken taken, reader_.Take(message));
    if (taken.counts) heard_ = read;
    if (taken.record) PLIMSOLL_TRY(callbacks.apply(reader_.cursor().sequence, *taken.record));
    const std::scoped_lock lock(mutex_);
    between_records_ = reader_.between_records();
    if (HasWon() || GenerationOf(reader_.cursor().position) != generation) break;
  }
  return absl::OkStatus();
}

// A claim that was never acknowledged may be in one copy of the stream only. If such a claim
// counts, this server waits out its lease as it would another's.
bool Standby::HasWon() const {
  const Cursor& cursor = reader_.cursor();
  return cursor.holder == author_ && claimed_at_ != 0 && cursor.counted_at == claimed_at_;
}

absl::Status Standby::ClaimIfDue() {
  const Cursor& cursor = reader_.cursor();
  const SteadyClock::time_point now = SteadyClock::now();
  if (now < heard_.load() + std::chrono::milliseconds(cursor.lease_milliseconds) ||
      now < next_claim_)
    return absl::OkStatus();
  next_claim_ = now + kClaimPause;
  // NATS has stored the last claim and this server cannot read it yet, so its NATS server may be
  // parted from the others.
  if (claimed_at_ > cursor.position) {
    log_.SwitchServer().IgnoreError();
    return absl::OkStatus();
  }
  author_ = DrawId();
  const LogEntry claim{EntryKind::kClaim, cursor.number + 1, author_,
                       static_cast<uint64_t>(lease_.count())};
  const absl::StatusOr<uint64_t> position =
      log_.Append(GenerationOf(cursor.position), EncodeMessage(claim), {});
  // Either the stream has lost its end, or only its leader's copy has. Joining again tells which.
  if (position.ok() && *position <= cursor.position)
    return absl::AbortedError("the stream's leader lacks a message that this server has read");
  claimed_at_ = position.value_or(0);
  return absl::OkStatus();
}

bool Standby::is_in_touch() const {
  return SteadyClock::now() <
         heard_.load() + (2 * std::max(lease_, std::chrono::milliseconds(
                                                   between_records().lease_milliseconds)));
}

Cursor Standby::between_records() const {
  const std::scoped_lock lock(mutex_);
  return between_records_;
}

}  // namespace plimsoll
