#include "plimsoll/server/cluster/copies.h"

#include <absl/strings/escaping.h>

#include <algorithm>
#include <condition_variable>

#include "plimsoll/server/cluster/jetstream.h"

namespace plimsoll {
namespace {

// The answers to this many requests fit in the 64 MiB that NATS buffers for one connection.
constexpr size_t kMostRequestsAtOnce = 128;
// NATS goes on passing requests to a server that is paused or has vanished. So once some answers
// have come, the rest are given up after this long a silence.
constexpr std::chrono::milliseconds kWaitForStragglers{100};

std::string RequestFor(uint64_t sequence) { return fmt::format(R"({{"seq":{}}})", sequence); }

std::optional<absl::Time> ParseStamp(const std::string& text) {
  absl::Time stamp;
  return absl::ParseTime(absl::RFC3339_full, text, &stamp, nullptr) ? std::optional(stamp)
                                                                    : std::nullopt;
}

CopyAnswer AnswerOfCopy(Bus::Reply reply) {
  if (reply.status != 0) return {.has_come = reply.status == 404};
  const std::optional<absl::Time> stamp = ParseStamp(reply.stamp);
  return stamp ? CopyAnswer{true, StoredMessage{*stamp, std::move(reply.bytes)}} : CopyAnswer();
}

}  // namespace

absl::StatusOr<std::vector<CopyAnswer>> NatsCopies::AskAny(std::span<const uint64_t> sequences) {
  std::vector<CopyAnswer> answers;
  while (answers.size() < sequences.size()) {
    const std::span<const uint64_t> rest = sequences.subspan(answers.size());
    PLIMSOLL_ASSIGN(std::vector<CopyAnswer> some,
                    AskAtOnce(rest.first(std::min(kMostRequestsAtOnce, rest.size()))));
    std::ranges::move(some, std::back_inserter(answers));
  }
  return answers;
}

absl::StatusOr<std::vector<CopyAnswer>> NatsCopies::AskAtOnce(std::span<const uint64_t> sequences) {
  using Clock = std::chrono::steady_clock;
  struct Gathered {
    std::mutex mutex;
    std::condition_variable came;  // This is notified of the first reply and of the last.
    std::vector<CopyAnswer> answers;
    size_t replies = 0;
    Clock::time_point last_reply;
  };
  const auto gathered = std::make_shared<Gathered>();
  const size_t wanted = sequences.size();
  gathered->answers.resize(wanted);
  const std::string subject = "$JS.API.DIRECT.GET." + stream_;
  for (size_t i = 0; i < wanted; ++i) {
    PLIMSOLL_TRY(bus_.Send(subject, RequestFor(sequences[i]), [gathered, i, wanted](auto reply) {
      CopyAnswer answer = AnswerOfCopy(std::move(reply));
      const std::scoped_lock lock(gathered->mutex);
      gathered->answers[i] = std::move(answer);
      gathered->last_reply = Clock::now();
      ++gathered->replies;
      if (gathered->replies == 1 || gathered->replies == wanted) gathered->came.notify_one();
    }));
  }
  const auto deadline = Clock::now() + jetstream::kRequestTimeout;
  std::unique_lock lock(gathered->mutex);
  while (gathered->replies < wanted) {
    const auto until = gathered->replies > 0 ? gathered->last_reply + kWaitForStragglers : deadline;
    if (Clock::now() >= until) break;
    gathered->came.wait_until(lock, until);
  }
  if (std::ranges::none_of(gathered->answers, &CopyAnswer::has_come))
    return absl::UnavailableError("no copy of it answers");
  // A straggler may still write its answer, so it is left a place for that.
  return std::exchange(gathered->answers, std::vector<CopyAnswer>(wanted));
}

absl::StatusOr<std::optional<StoredMessage>> NatsCopies::AskLeader(uint64_t sequence) {
  const absl::StatusOr<JsonValue> answer =
      jetstream::Ask(bus_, "MSG.GET." + stream_, RequestFor(sequence));
  if (absl::IsOutOfRange(answer.status())) return std::nullopt;
  if (!answer.ok()) return absl::UnavailableError(answer.status().message());
  const JsonValue& message = jetstream::MemberOf(*answer, "message");
  const std::optional<absl::Time> stamp = ParseStamp(jetstream::MemberOf(message, "time").text);
  std::string bytes;
  if (!stamp || !absl::Base64Unescape(jetstream::MemberOf(message, "data").text, &bytes))
    return absl::UnavailableError("its leader's answer cannot be read");
  return StoredMessage{*stamp, std::move(bytes)};
}

}  // namespace plimsoll
