#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/position.h"
#include "plimsoll/server/cluster/shard_map.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

// The records that a log comes to.
std::string RecordsIn(const std::vector<LogEntry>& entries) {
  LogReader reader({});
  std::string records;
  for (const LogEntry& entry : entries) {
    if (const auto record = Must(reader.Take(EncodeMessage(entry))).record)
      records += *record + " ";
  }
  return records;
}

TEST_CASE("an entry counts only with the next number, and from the lease's holder") {
  const auto claim = [](uint64_t number, uint64_t author) {
    return LogEntry{EntryKind::kClaim, number, author, 1'000};
  };
  const auto record = [](uint64_t number, uint64_t author, const char* bytes) {
    return LogEntry{EntryKind::kRecord, number, author, 0, bytes};
  };
  const LogEntry part{EntryKind::kPart, 2, 7, 0, "half"};

  CHECK(RecordsIn({record(1, 7, "unclaimed")}).empty());
  CHECK(RecordsIn({claim(1, 7), record(2, 7, "a"), record(2, 7, "a"), record(3, 7, "b")}) ==
        "a b ");
  CHECK(RecordsIn({claim(1, 7), record(3, 7, "early"), record(2, 7, "a"), record(3, 7, "b")}) ==
        "a b ");
  CHECK(RecordsIn({claim(1, 7), claim(2, 9), record(2, 7, "late"), record(3, 7, "later"),
                   record(3, 9, "new")}) == "new ");
  CHECK(RecordsIn({claim(1, 7), record(2, 7, "a"), claim(2, 9), record(3, 9, "unread"),
                   record(3, 7, "b")}) == "a b ");
  CHECK(RecordsIn({claim(1, 7), part, record(3, 7, "+rest")}) == "half+rest ");
  CHECK(RecordsIn({claim(1, 7), part, claim(3, 9), record(4, 9, "new")}) == "new ");
  CHECK(RecordsIn({claim(1, 7), {EntryKind::kResignation, 2, 7}, record(3, 7, "after")}).empty());

  LogReader reader({});
  CHECK_THAT(ErrorOf(reader.Take("\x04")), Contains("message 1") && Contains("format 4"));
  CHECK(!reader.Take(EncodeMessage(claim(1, 7)) + "x").ok());
  CHECK(reader.cursor().position == 0);
}

TEST_CASE("a reader finds out that its copy of the log is not the primary's") {
  const auto last_of = [](const std::vector<LogEntry>& entries) {
    LogReader reader({});
    absl::Status last;
    for (const LogEntry& entry : entries) last = reader.Take(EncodeMessage(entry)).status();
    return last;
  };
  const auto beat = [](uint64_t number, uint64_t author, uint64_t epoch, uint64_t counted) {
    return LogEntry{
        .number = number, .author = author, .primary_epoch = epoch, .confirmed_number = counted};
  };
  const LogEntry first{EntryKind::kClaim, 1, 7, 1'000};
  const LogEntry second{EntryKind::kClaim, 2, 9, 1'000};

  // An entry that was lost on its way, and a deposed primary's late one, are no sign of that.
  CHECK(last_of({first, beat(3, 7, 1, 1)}).ok());
  CHECK(last_of({first, second, beat(2, 7, 1, 1)}).ok());

  // It has missed an entry, missed a claim, taken the wrong claim, or taken one too many.
  CHECK(last_of({first, beat(3, 7, 1, 2)}) == Diverged());
  CHECK(last_of({first, beat(2, 7, 1, 1), beat(3, 9, 2, 2)}) == Diverged());
  CHECK(last_of({first, second, beat(3, 11, 2, 2)}) == Diverged());
  CHECK(last_of({first, second, beat(4, 7, 1, 3)}) == Diverged());
}

TEST_CASE("only the lease's holder takes the log on to the next generation") {
  const uint64_t next = StartOfGeneration(1) + 40;
  LogReader reader({});
  Must(reader.Take(EncodeMessage(LogEntry{EntryKind::kClaim, 1, 7, 1'000})));
  Must(reader.Take(EncodeMessage(LogEntry{EntryKind::kNextGeneration, 2, 9, 0, "", next})));
  CHECK(reader.cursor().position == 2);
  const std::string onward = EncodeMessage(LogEntry{EntryKind::kNextGeneration, 2, 7, 0, "", next});
  Must(reader.Take(onward));
  CHECK(reader.between_records().position == next);
  // A copy that is sent again may land in the new generation.
  Must(reader.Take(onward));
  CHECK(reader.cursor().position == next + 1);
  CHECK(Must(reader.Take(EncodeMessage(LogEntry{EntryKind::kRecord, 3, 7, 0, "a"}))).record == "a");

  // An earlier release stops at that entry, and still reads the map of the other shards.
  CHECK(onward.front() == 2);
  CHECK(EncodeMessage(MapEvent(map_event::Snapshot{.cursor = reader.cursor()})).front() == 1);
}

TEST_CASE("the map gives a name to the first shard that asks, until a move is accepted") {
  const AccountId code("Bank");
  const AccountId broker("Broker");
  ShardMap map;
  const auto shard_of = [&](const AccountId& name) { return Must(map.HomeOf(name)).shard; };
  for (const char* name : {"a", "b"}) map.Apply(map_event::NewShard{name});
  map.Apply(map_event::Assignment{"a", {{code, code}, {broker, code}}});
  const map_event::Assignment late{"b",
                                   {{AccountId("X"), AccountId("X")}, {broker, AccountId("X")}}};
  map.Apply(late);
  CHECK_THAT(ErrorOf(map.Check(late)), Contains("'Broker' is on shard a"));
  CHECK(!map.HomeOf(AccountId("X")));
  CHECK_THAT(ErrorOf(map.Check({"b", {{AccountId("BANK"), AccountId("BANK")}}})),
             Contains("too like"));

  map.Apply(map_event::Offer{"1", code, "a", "b"});
  map.Apply(map_event::Retirement{"b"});
  map.Apply(map_event::MoveOutcome{"1", "no room"});
  map.Apply(map_event::MoveOutcome{"1", ""});
  CHECK(shard_of(broker) == "a");
  map.Apply(map_event::Offer{"2", code, "a", "b"});
  map.Apply(map_event::MoveOutcome{"2", ""});
  map.Apply(map_event::Offer{"2", code, "a", "b"});
  CHECK(shard_of(broker) == "b");
  CHECK(map.offers().empty());

  for (const char* name : {"a", "b"}) map.Apply(map_event::Retirement{name});
  map.Apply(map_event::NewShard{"a"});
  CHECK(map.shards().size() == 1);
  CHECK(map.Find("b") != nullptr);
}

TEST_CASE("new codes are spread evenly, and a new shard takes names only for itself") {
  ShardMap map;
  const auto places = [&](const std::string& newest) {
    map.Apply(map_event::NewShard{newest});
    map.Apply(map_event::Server{newest, 1, {newest + ":1"}, 1});
    std::vector<size_t> all(3'000);
    for (size_t i = 0; i < all.size(); ++i)
      all[i] = map.ShardForNewCode(AccountId(std::to_string(i)));
    return all;
  };
  places("a");
  const std::vector<size_t> before = places("b");
  const std::vector<size_t> after = places("c");
  CHECK(std::ranges::equal(before, after,
                           [](size_t was, size_t is) { return is == was || is == 2; }));
  for (size_t shard = 0; shard < 3; ++shard)
    CHECK(std::abs(std::ranges::count(after, shard) - 1'000) < 100);
}

}  // namespace
}  // namespace plimsoll
