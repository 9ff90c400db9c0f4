#include "plimsoll/server/cluster/copies.h"

#include "plimsoll/server/cluster/directory.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/common/sha256.h"
#include "plimsoll/tests/server/support/nats_with_stream.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

constexpr auto kPatienceWithNats = Stream::kStartupTimeout;

std::string ShardsIn(const Directory& directory) {
  return directory.With([](const ShardMap& map) {
    std::string names;
    for (const ShardMap::Shard& shard : map.shards()) names += shard.name + " ";
    return names;
  });
}

TEST_CASE("no server's map takes an event that only one NATS server has", "[cluster]") {
  NatsWithStream nats({"PLIMSOLL_MAP", "plimsoll.map", "the map of the shards"});
  const auto open = [&] { return Must(Directory::Open(nats.options(), /*may_make=*/false)); };
  const auto running = open();
  Must(running->Add(map_event::NewShard{"first"}, kPatienceWithNats));
  const std::string event = EncodeMessage(MapEvent(map_event::NewShard{"stranded"}));
  const auto stranded = nats.StrandInOneCopy({event});
  if (!stranded) return;
  nats.BringBack(*stranded);
  WaitUntil("a copy shows the event", [&] { return nats.RawMessage(stranded->position) == event; });
  Must(running->CatchUp(kPatienceWithNats));
  for (int poll = 0; poll < 100; ++poll) running->ReadAvailable();
  REQUIRE(ShardsIn(*running) == "first ");

  // The other two copies store this one in the same place.
  Must(open()->Add(map_event::NewShard{"agreed"}, kPatienceWithNats));
  Must(running->Add(map_event::NewShard{"later"}, kPatienceWithNats));
  CHECK(ShardsIn(*running) == "first agreed later ");
  for (int start = 0; start < 20; ++start) CHECK(ShardsIn(*open()) == "first agreed later ");

  nats.MakeLeader(stranded->server);
  WaitUntil("all three copies answer", [&] {
    int wrong = 0;
    for (int read = 0; read < 300; ++read)
      wrong += nats.RawMessage(stranded->position) == event ? 1 : 0;
    return wrong > 0 && wrong < 105;
  });
  CHECK(ShardsIn(*open()) == "first agreed later ");
}

TEST_CASE("a file is read whole, though one copy of the stream lacks a part", "[cluster]") {
  NatsWithStream nats({"PLIMSOLL_FILES_a", "plimsoll.files.a", "the files of shard a"});
  const auto files = Must(ConnectToFiles(nats.options(), "a"));
  Must(PutFile(*files, 0, "an earlier file", kPatienceWithNats));
  // The wrong copy has the file's first part where the others have its second.
  const std::array messages = {EncodeMessage(FilePart{1, 0, "another file"}),
                               EncodeMessage(FilePart{2, 0, "one "}),
                               EncodeMessage(FilePart{2, 4, "two"})};
  const auto stranded = nats.StrandInOneCopy({messages[0], messages[1]});
  if (!stranded) return;
  FileMark mark{.file = 2, .first = stranded->position, .sha256 = Sha256::Of("one two")};
  Must(files->Append(0, messages[1], kPatienceWithNats));
  mark.last = Must(files->Append(0, messages[2], kPatienceWithNats));
  nats.BringBack(*stranded);
  WaitUntil("the copies differ at both positions", [&] {
    return nats.RawMessage(mark.first) == messages[0] &&
           nats.RawMessage(mark.first + 1) == messages[1];
  });
  for (int read = 0; read < 100; ++read)
    REQUIRE(Must(GetFile(*files, mark, kPatienceWithNats)) == "one two");
}

TEST_CASE("a stream's leader and its copies give the same message, and a paused one is passed over",
          "[cluster]") {
  NatsWithStream nats({"PLIMSOLL_LOG_a", "plimsoll.log.a", "the log of shard a"});
  const size_t leader = nats.AwaitLeader();
  const auto log = Must(ConnectToLog(nats.OptionsFor(leader), "a"));
  std::string bytes;
  while (bytes.size() < 300'000) bytes += static_cast<char>(bytes.size());
  const uint64_t large = Must(log->Append(0, bytes, kPatienceWithNats));
  constexpr size_t kMessages = 60;
  for (size_t i = 1; i < kMessages; ++i) Must(log->Append(0, "small", kPatienceWithNats));

  const auto bus = Must(Bus::Open(nats.options()));
  NatsCopies copies(*bus, "PLIMSOLL_LOG_a");
  const std::array<uint64_t, 2> positions = {large, 1'000};
  const auto await_answers = [](absl::FunctionRef<Copies::Answers()> ask) {
    Copies::Answers answers;
    WaitUntil("both answers come", [&] {
      answers = ask();
      return answers.ok() && answers->front().message && answers->back().has_come;
    });
    return *answers;
  };
  const auto of_leader = await_answers([&] { return copies.AskLeader(positions); });
  const auto of_any =
      await_answers([&] { return copies.AskAny(positions, Copies::Wait::kInFull); });
  CHECK((Must(of_leader[0].message).bytes == bytes));
  CHECK((of_leader[0].message == of_any[0].message));
  CHECK_FALSE((of_leader[1].message || of_any[1].message));

  // A third of the requests go to the paused server, so a reader that stopped at the first of those
  // would get two messages on average.
  nats.PauseFollowerOf(leader);
  size_t most = 0;
  for (int read = 0; read < 40 && most < kMessages; ++read)
    most = std::max(most, log->Read(1, kMessages).value_or(std::vector<std::string>()).size());
  CHECK(most == kMessages);
}

}  // namespace
}  // namespace plimsoll
