#include "plimsoll/server/cluster/jetstream.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "plimsoll/engine/core/text.h"

namespace plimsoll::jetstream {
namespace {

// The values of `err_code`, from nats-server's errors.json.
constexpr uint64_t kMessageNotFound = 10'037;
constexpr uint64_t kStreamNotFound = 10'059;
constexpr std::array<uint64_t, 2> kNoLeader = {10'008, 10'118};
// These mean that a limit of the account, the server or the stream was met, or that a write failed.
constexpr std::array<uint64_t, 5> kNoRoom = {10'002, 10'023, 10'028, 10'047, 10'077};

absl::StatusCode CodeOf(uint64_t error) {
  if (error == kMessageNotFound) return absl::StatusCode::kOutOfRange;
  if (error == kStreamNotFound) return absl::StatusCode::kNotFound;
  if (std::ranges::count(kNoRoom, error) > 0) return absl::StatusCode::kResourceExhausted;
  // An error with no code comes from a stream's leader that is just stepping down.
  if (error == 0 || std::ranges::count(kNoLeader, error) > 0) return absl::StatusCode::kUnavailable;
  return absl::StatusCode::kAborted;
}

}  // namespace

const JsonValue& MemberOf(const JsonValue& object, std::string_view key) {
  static const JsonValue none;
  const auto found = std::ranges::find(object.members, key, &JsonValue::key);
  return found != object.members.end() ? *found : none;
}

uint64_t NumberOf(const JsonValue& object, std::string_view key) {
  const std::string& text = MemberOf(object, key).text;
  uint64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

absl::StatusOr<JsonValue> AnswerIn(const absl::StatusOr<Bus::Reply>& reply) {
  PLIMSOLL_TRY(reply.status());
  if (reply->status != 0) return absl::UnavailableError("JetStream is off, or has no quorum");
  absl::StatusOr<JsonValue> answer = ParseJson(reply->bytes);
  if (!answer.ok()) return absl::UnavailableError("what answers is not JetStream");
  const JsonValue& error = MemberOf(*answer, "error");
  if (error.kind == JsonValue::Kind::kNull) return answer;
  return absl::Status(CodeOf(NumberOf(error, "err_code")),
                      "JetStream: " + Escape(MemberOf(error, "description").text));
}

absl::StatusOr<JsonValue> Ask(Bus& bus, std::string_view request, std::string_view body,
                              std::chrono::milliseconds timeout) {
  return AnswerIn(bus.Ask(fmt::format("$JS.API.STREAM.{}", request), body, timeout));
}

absl::StatusOr<std::vector<std::string>> NamesOfStreams(Bus& bus, std::string_view pattern) {
  std::vector<std::string> names;
  while (true) {
    PLIMSOLL_ASSIGN(
        const JsonValue page,
        Ask(bus, "NAMES", fmt::format(R"({{"subject":"{}","offset":{}}})", pattern, names.size())));
    const std::vector<JsonValue>& listed = MemberOf(page, "streams").members;
    for (const JsonValue& name : listed) names.push_back(name.text);
    if (listed.empty() || names.size() >= NumberOf(page, "total")) return names;
  }
}

}  // namespace plimsoll::jetstream
