#include "plimsoll/server/cluster/stream_health.h"

#include <algorithm>

#include "plimsoll/server/cluster/jetstream.h"

namespace plimsoll {
namespace {

// A stream's leader hears from each copy every second, but goes on calling a silent copy current
// for ten. This shorter limit shows a lost server sooner.
constexpr std::chrono::nanoseconds kLongestSilenceOfCopy = std::chrono::seconds(2);
constexpr int kServersToTry = 3;

void ReadCopies(const JsonValue& about, StreamHealth& health) {
  using jetstream::MemberOf;
  using jetstream::NumberOf;
  health.messages = NumberOf(MemberOf(about, "state"), "messages");
  health.bytes = NumberOf(MemberOf(about, "state"), "bytes");
  const JsonValue& cluster = MemberOf(about, "cluster");
  health.leader =
      cluster.kind == JsonValue::Kind::kNull ? "(the only one)" : MemberOf(cluster, "leader").text;
  if (health.leader.empty()) return;
  health.current.push_back(health.leader);
  for (const JsonValue& copy : MemberOf(cluster, "replicas").members) {
    const std::chrono::nanoseconds silence(NumberOf(copy, "active"));
    // A copy that has not been heard since the election has a silence of zero.
    const bool is_current = MemberOf(copy, "current").text == "true" && silence.count() > 0 &&
                            silence < kLongestSilenceOfCopy;
    (is_current ? health.current : health.behind).push_back(MemberOf(copy, "name").text);
  }
  std::ranges::sort(health.current);
}

}  // namespace

absl::StatusOr<std::vector<StreamHealth>> ListStreams(const NatsOptions& options) {
  PLIMSOLL_ASSIGN(const std::unique_ptr<Bus> bus, Bus::Open(options));
  absl::StatusOr<std::vector<std::string>> names = jetstream::NamesOfStreams(*bus, "plimsoll.>");
  for (int tried = 1; !names.ok() && tried < kServersToTry && bus->SwitchServer().ok(); ++tried)
    names = jetstream::NamesOfStreams(*bus, "plimsoll.>");
  PLIMSOLL_TRY(At("the streams cannot be listed", names.status()));
  std::vector<StreamHealth> streams;
  for (const std::string& name : *names) {
    const absl::StatusOr<JsonValue> about = jetstream::Ask(*bus, "INFO." + name);

    StreamHealth& health = streams.emplace_back(StreamHealth{name});
    if (about.ok()) ReadCopies(*about, health);
  }
  return streams;
}

}  // namespace plimsoll
