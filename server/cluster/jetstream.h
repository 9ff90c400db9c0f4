#pragma once

#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/json/json_reader.h"

// Helpers for JetStream's API, whose requests are NATS messages and whose answers are JSON.
namespace plimsoll::jetstream {

// How long to wait for the answer to one request, before trying another NATS server.
inline constexpr std::chrono::milliseconds kRequestTimeout{700};

// MemberOf returns a null value, and NumberOf zero, if the object lacks the key.
const JsonValue& MemberOf(const JsonValue& object, std::string_view key);
uint64_t NumberOf(const JsonValue& object, std::string_view key);

// Parses JetStream's reply. The error is NotFound if there is no such stream, OutOfRange if the
// stream has no such message, ResourceExhausted if JetStream has no room, Unavailable if it gives
// no answer or has no quorum, and Aborted if it refuses for another reason.
absl::StatusOr<JsonValue> AnswerIn(const absl::StatusOr<Bus::Reply>& reply);

// Sends a request about a stream, and parses the reply. `request` is the subject after
// "$JS.API.STREAM.", as in "INFO.NAME".
absl::StatusOr<JsonValue> Ask(Bus& bus, std::string_view request, std::string_view body = "",
                              std::chrono::milliseconds timeout = kRequestTimeout);

// Lists the streams that have a subject which matches `pattern`.
absl::StatusOr<std::vector<std::string>> NamesOfStreams(Bus& bus, std::string_view pattern);

}  // namespace plimsoll::jetstream
