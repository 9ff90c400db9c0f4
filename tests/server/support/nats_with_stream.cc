#include "plimsoll/tests/server/support/nats_with_stream.h"

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/cluster/jetstream.h"
#include "plimsoll/server/cluster/stream_health.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {

NatsWithStream::NatsWithStream(Stream::Name name) : name_(std::move(name)) {
  Must(nats_.AwaitReady());
  // A NATS server that is killed can lose track of the newest stream, so that one is a spare.
  for (const Stream::Name& one : {name_, Stream::Name{"SPARE", "spare", "a spare"}})
    Must(Must(Stream::Connect(options(), one))
             ->Make(0, LocalNats::kServers, Stream::kStartupTimeout));
  for (size_t i = 0; i < LocalNats::kServers; ++i)
    WaitUntil("each server has the spare", [&] { return DiskHolds(i, "a spare"); });
}

NatsOptions NatsWithStream::OptionsFor(size_t server) const {
  return {fmt::format("127.0.0.1:{}", nats_.port(server))};
}

std::string NatsWithStream::RawMessage(uint64_t position) const {
  return Must(Bus::Open(options()))
      ->Ask("$JS.API.DIRECT.GET." + name_.stream, fmt::format(R"({{"seq":{}}})", position),
            jetstream::kRequestTimeout)
      .value_or(Bus::Reply())
      .bytes;
}

// Returns the leader's name, or an empty one unless that many copies are current.
std::string NatsWithStream::LeaderIfCurrent(size_t copies) const {
  for (const StreamHealth& one : ListStreams(options()).value_or(std::vector<StreamHealth>())) {
    if (one.name == name_.stream && one.current.size() >= copies) return one.leader;
  }
  return "";
}

size_t NatsWithStream::AwaitLeader() const {
  std::string leader;
  WaitUntil("every copy is current", [&] {
    leader = LeaderIfCurrent(LocalNats::kServers);
    return !leader.empty();
  });
  return std::stoul(leader.substr(1));
}

void NatsWithStream::MakeLeader(size_t server) const {
  // A leader that steps down picks its successor at random.
  WaitUntil("the server leads", [&] {
    const std::string leader = LeaderIfCurrent(LocalNats::kServers);
    if (leader == fmt::format("n{}", server)) return true;
    if (!leader.empty())
      jetstream::Ask(*Must(Bus::Open(options())), "LEADER.STEPDOWN." + name_.stream).IgnoreError();
    return false;
  });
}

void NatsWithStream::PauseFollowerOf(size_t leader) {
  const ChildProcess& follower = nats_.server((leader + 1) % LocalNats::kServers);
  const auto bus = Must(Bus::Open(OptionsFor(leader)));
  // A new follower takes a second or so to offer its copy to readers.
  WaitUntil("a read goes to the paused server", [&] {
    follower.Pause();
    if (!bus->Ask("$JS.API.DIRECT.GET." + name_.stream, R"({"seq":1})", jetstream::kRequestTimeout)
             .ok())
      return true;
    follower.Resume();
    return false;
  });
}

std::optional<NatsWithStream::Stranded> NatsWithStream::StrandInOneCopy(
    const std::vector<std::string>& messages) {
  if (nats_.server(0).Printed().find("2.9.10") == std::string::npos) {
    WARN("skipped: only nats-server 2.9.10 is known to keep such a message");
    return std::nullopt;
  }
  const size_t leader = AwaitLeader();
  const std::array followers = {(leader + 1) % LocalNats::kServers,
                                (leader + 2) % LocalNats::kServers};
  const auto stream = Must(Stream::Connect(OptionsFor(leader), name_));
  const uint64_t position = Must(stream->Inspect(0, Stream::kStartupTimeout)).last + 1;
  for (const size_t follower : followers) nats_.server(follower).Pause();
  for (const std::string& message : messages) {
    Must(stream->Publish(0, message, [](const absl::StatusOr<uint64_t>& /*position*/) {}));
    WaitUntil("the leader has stored the message", [&] { return DiskHolds(leader, message); });
  }
  for (size_t i = 0; i < LocalNats::kServers; ++i) nats_.server(i).Stop();
  for (const size_t follower : followers) nats_.server(follower).Start();
  WaitUntil("there is a new leader", [&] { return !LeaderIfCurrent(2).empty(); });
  return Stranded{leader, position};
}

bool NatsWithStream::DiskHolds(size_t server, std::string_view bytes) const {
  const std::filesystem::path folder = temp_.path() / fmt::format("n{}", server);
  std::error_code changed;
  for (std::filesystem::recursive_directory_iterator file(folder, changed), end;
       !changed && file != end; file.increment(changed)) {
    if (ReadBytes(file->path(), kMebibyte).value_or("").find(bytes) != std::string::npos)
      return true;
  }
  return false;
}

}  // namespace plimsoll
