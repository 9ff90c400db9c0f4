#pragma once

#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/json/json_reader.h"

// JetStream's own API: its requests, and the JSON of its answers.
namespace plimsoll::jetstream {

// How long one request is waited for, before another server is tried.
inline constexpr std::chrono::milliseconds kRequestTimeout{700};

// These give a null value or zero if the object lacks the key.
const JsonValue& MemberOf(const JsonValue& object, std::string_view key);
uint64_t NumberOf(const JsonValue& object, std::string_view key);

// NotFound if there is no such stream, ResourceExhausted if JetStream has no room, Aborted if it
// refuses for another reason, and Unavailable if it gives no answer or has no quorum.
absl::StatusOr<JsonValue> AnswerIn(const absl::StatusOr<Bus::Reply>& reply);

// `request` is the subject after "$JS.API.STREAM.", as in "INFO.NAME".
absl::StatusOr<JsonValue> Ask(Bus& bus, std::string_view request, std::string_view body = "",
                              std::chrono::milliseconds timeout = kRequestTimeout);

// The streams that take a subject which matches `pattern`.
absl::StatusOr<std::vector<std::string>> NamesOfStreams(Bus& bus, std::string_view pattern);

}  // namespace plimsoll::jetstream
