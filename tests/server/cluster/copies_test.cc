#include "plimsoll/bench/local/local_nats.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/cluster/directory.h"
#include "plimsoll/server/cluster/jetstream.h"
#include "plimsoll/server/cluster/stream_health.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

// Three real NATS servers with the map's stream, on which a test can give one server a wrong copy.
class MapOnNats {
 public:
  static constexpr auto kTimeout = Stream::kStartupTimeout;

  MapOnNats() {
    Must(nats.AwaitReady());
    directory = Must(Directory::Open({nats.urls()}, /*may_make=*/true));
    stream = Connect(nats.urls());
    // A NATS server that is killed can lose track of the newest stream, so that one is a spare.
    Must(Must(Stream::Connect({nats.urls()}, {"SPARE", "spare", "a spare"}))
             ->Make(0, LocalNats::kServers, kTimeout));
    Must(directory->Add(map_event::NewShard{"first"}, kTimeout));
    for (size_t i = 0; i < LocalNats::kServers; ++i)
      WaitUntil("each server has the spare", [&] { return DiskHolds(i, "a spare"); });
  }

  static std::string Begins(const std::string& shard) {
    return EncodeMessage(MapEvent(map_event::NewShard{shard}));
  }

  static std::string ShardsIn(const Directory& read) {
    return read.With([](const ShardMap& map) {
      std::string names;
      for (const ShardMap::Shard& shard : map.shards()) names += shard.name + " ";
      return names;
    });
  }

  std::unique_ptr<Stream> ConnectTo(size_t server) const {
    return Connect(fmt::format("127.0.0.1:{}", nats.port(server)));
  }

  // Waits until every copy is current, and returns the number of the stream's leader.
  size_t AwaitLeader() const {
    std::string leader;
    WaitUntil("every copy is current", [&] {
      for (const StreamHealth& one :
           ListStreams({nats.urls()}).value_or(std::vector<StreamHealth>())) {
        if (one.name == "PLIMSOLL_MAP" && one.current.size() == LocalNats::kServers)
          leader = one.leader;
      }
      return !leader.empty();
    });
    return std::stoul(leader.substr(1));
  }

  // Kills all of NATS when only the leader has `message`, and starts that server last. Returns the
  // server's number.
  size_t StrandInOneCopy(const std::string& message) {
    const size_t leader = AwaitLeader();
    const auto on_leader = ConnectTo(leader);
    for (const size_t step : {1U, 2U}) nats.server((leader + step) % LocalNats::kServers).Pause();
    Must(on_leader->Publish(0, message, [](const absl::StatusOr<uint64_t>& /*position*/) {}));
    WaitUntil("the leader has stored the message", [&] { return DiskHolds(leader, message); });
    for (size_t i = 0; i < LocalNats::kServers; ++i) nats.server(i).Stop();
    for (const size_t step : {1U, 2U}) nats.server((leader + step) % LocalNats::kServers).Start();
    WaitUntil("there is a new leader", [&] { return stream->Inspect(0, {}).ok(); });
    nats.server(leader).Start();
    return leader;
  }

  // Asks one copy, which NATS chooses, without any of the stream's checks.
  std::string RawMessage(uint64_t sequence) const {
    return Must(Bus::Open({nats.urls()}))
        ->Ask("$JS.API.DIRECT.GET.PLIMSOLL_MAP", fmt::format(R"({{"seq":{}}})", sequence),
              jetstream::kRequestTimeout)
        .value_or(Bus::Reply())
        .bytes;
  }

  void MakeLeader(size_t server) const {
    WaitUntil("the server leads", [&] {
      if (AwaitLeader() == server) return true;
      jetstream::Ask(*Must(Bus::Open({nats.urls()})), "LEADER.STEPDOWN.PLIMSOLL_MAP").IgnoreError();
      return false;
    });
  }

  // Since NATS chooses the copy at random, a careless reader passes this once in a million runs.
  void RequireEveryReadGives(const std::vector<std::string>& expected) const {
    for (int read = 0; read < 35; ++read) {
      std::vector<std::string> messages;
      WaitUntil("a read succeeds", [&] {
        messages = stream->Read(1, expected.size() + 1).value_or(std::vector<std::string>());
        return messages.size() >= expected.size();
      });
      REQUIRE(messages == expected);
    }
  }

  const TempFolder temp;
  LocalNats nats{temp.path()};
  std::unique_ptr<Directory> directory;
  std::unique_ptr<Stream> stream;

 private:
  static std::unique_ptr<Stream> Connect(const std::string& urls) {
    return Must(Stream::Connect({urls}, {"PLIMSOLL_MAP", "plimsoll.map", "the map of the shards"}));
  }

  bool DiskHolds(size_t server, std::string_view bytes) const {
    const std::filesystem::path folder = temp.path() / fmt::format("n{}", server);
    std::error_code changed;
    for (std::filesystem::recursive_directory_iterator file(folder, changed), end;
         !changed && file != end; file.increment(changed)) {
      if (ReadBytes(file->path(), kMebibyte).value_or("").find(bytes) != std::string::npos)
        return true;
    }
    return false;
  }
};

TEST_CASE_METHOD(MapOnNats, "no reader takes a message that only one NATS server has",
                 "[cluster]") {
  const size_t wrong = StrandInOneCopy(Begins("stranded"));
  if (nats.server(0).Printed().find("2.9.10") == std::string::npos) {
    WARN("skipped: only nats-server 2.9.10 is known to keep such a message");
    return;
  }
  WaitUntil("a copy shows the message", [&] { return RawMessage(2) == Begins("stranded"); });
  RequireEveryReadGives({Begins("first")});

  // The other two copies store this one in the same place.
  REQUIRE(Must(stream->Append(0, Begins("agreed"), kTimeout)) == 2);
  Must(directory->Add(map_event::NewShard{"later"}, kTimeout));
  CHECK(ShardsIn(*directory) == "first agreed later ");
  RequireEveryReadGives({Begins("first"), Begins("agreed"), Begins("later")});

  MakeLeader(wrong);
  WaitUntil("a copy still shows it", [&] { return RawMessage(2) == Begins("stranded"); });
  for (int start = 0; start < 10; ++start)
    CHECK(ShardsIn(*Must(Directory::Open({nats.urls()}, false))) == "first agreed later ");
}

TEST_CASE_METHOD(MapOnNats, "a reader gets many messages at once while a NATS server is paused",
                 "[cluster]") {
  constexpr size_t kMessages = 60;
  for (size_t i = 1; i < kMessages; ++i) Must(stream->Append(0, Begins("first"), kTimeout));
  const size_t leader = AwaitLeader();
  const auto reader = ConnectTo(leader);
  nats.server((leader + 1) % LocalNats::kServers).Pause();
  // A third of the requests go to the paused server, so a reader that stopped at the first of those
  // would get two messages on average.
  size_t most = 0;
  for (int read = 0; read < 20 && most < kMessages; ++read)
    most = std::max(most, reader->Read(1, kMessages).value_or(std::vector<std::string>()).size());
  CHECK(most == kMessages);
}

}  // namespace
}  // namespace plimsoll
