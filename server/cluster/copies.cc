#include "plimsoll/server/cluster/copies.h"

#include <absl/strings/escaping.h>

#include <algorithm>
#include <condition_variable>

#include "plimsoll/server/cluster/jetstream.h"
#include "plimsoll/server/cluster/position.h"

namespace plimsoll {
namespace {

// The answers to this many requests fit in the 64 MiB that NATS buffers for one connection.
constexpr size_t kMostRequestsAtOnce = 128;
constexpr std::chrono::milliseconds kShortestWaitForStragglers{100};

// Collects the replies to a batch of requests. Thread-safe.
class ReplyBatch {
 public:
  ReplyBatch(size_t requests, Copies::Wait wait) : wait_(wait), replies_(requests) {}

  void Add(size_t index, Bus::Reply reply) {
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    longest_silence_ = std::max(longest_silence_, now - std::exchange(last_heard_, now));
    replies_[index] = std::move(reply);
    ++count_;
    if (count_ == 1 || count_ == replies_.size()) came_.notify_one();
  }

  // Waits for the replies, and leaves a gap for each that does not come.
  std::vector<std::optional<Bus::Reply>> Await() {
    std::unique_lock lock(mutex_);
    while (count_ < replies_.size() && Clock::now() < last_heard_ + Patience())
      came_.wait_until(lock, last_heard_ + Patience());
    // A straggler may still arrive, so the list keeps its size.
    return std::exchange(replies_, std::vector<std::optional<Bus::Reply>>(replies_.size()));
  }

 private:
  using Clock = std::chrono::steady_clock;

  // Returns the silence after which the missing replies are given up. A brief wait allows for a
  // slow link, which the replies so far have shown.
  Clock::duration Patience() const {
    if (count_ == 0 || wait_ == Copies::Wait::kInFull) return jetstream::kRequestTimeout;
    return std::clamp<Clock::duration>(3 * longest_silence_, kShortestWaitForStragglers,
                                       jetstream::kRequestTimeout);
  }

  const Copies::Wait wait_;
  std::mutex mutex_;  // This guards the members below.
  std::condition_variable came_;
  std::vector<std::optional<Bus::Reply>> replies_;
  size_t count_ = 0;
  Clock::time_point last_heard_ = Clock::now();
  Clock::duration longest_silence_{};
};

CopyAnswer AnswerWith(const std::string& stamp, std::string bytes) {
  StoredMessage message{.bytes = std::move(bytes)};
  if (!absl::ParseTime(absl::RFC3339_full, stamp, &message.stamp, nullptr)) return {};
  return {true, std::move(message)};
}

CopyAnswer AnswerOfAnyCopy(Bus::Reply reply) {
  if (reply.status != 0) return {.has_come = reply.status == 404};
  return AnswerWith(reply.stamp, std::move(reply.bytes));
}

CopyAnswer AnswerOfLeader(Bus::Reply reply) {
  const absl::StatusOr<JsonValue> answer = jetstream::AnswerIn(std::move(reply));
  if (!answer.ok()) return {.has_come = absl::IsOutOfRange(answer.status())};
  const JsonValue& message = jetstream::MemberOf(*answer, "message");
  std::string bytes;
  if (!absl::Base64Unescape(jetstream::MemberOf(message, "data").text, &bytes)) return {};
  return AnswerWith(jetstream::MemberOf(message, "time").text, std::move(bytes));
}

Copies::Answers AskForMessages(Bus& bus, const std::string& subject,
                               std::span<const uint64_t> positions, Copies::Wait wait,
                               CopyAnswer (*read_reply)(Bus::Reply)) {
  std::vector<CopyAnswer> answers;
  while (answers.size() < positions.size()) {
    const size_t count = std::min(kMostRequestsAtOnce, positions.size() - answers.size());
    const auto batch = std::make_shared<ReplyBatch>(count, wait);
    for (size_t i = 0; i < count; ++i) {
      const uint64_t sequence = SequenceInStream(positions[answers.size() + i]);
      PLIMSOLL_TRY(bus.Send(subject, fmt::format(R"({{"seq":{}}})", sequence),
                            [batch, i](Bus::Reply reply) { batch->Add(i, std::move(reply)); }));
    }
    for (std::optional<Bus::Reply>& reply : batch->Await())
      answers.push_back(reply ? read_reply(*std::move(reply)) : CopyAnswer());
    if (std::ranges::none_of(answers, &CopyAnswer::has_come))
      return absl::UnavailableError("no copy of it answers");
  }
  return answers;
}

}  // namespace

Copies::Answers NatsCopies::AskAny(std::span<const uint64_t> positions, Wait wait) {
  return AskForMessages(bus_, "$JS.API.DIRECT.GET." + stream_, positions, wait, AnswerOfAnyCopy);
}

Copies::Answers NatsCopies::AskLeader(std::span<const uint64_t> positions) {
  return AskForMessages(bus_, "$JS.API.STREAM.MSG.GET." + stream_, positions, Wait::kInFull,
                        AnswerOfLeader);
}

}  // namespace plimsoll
