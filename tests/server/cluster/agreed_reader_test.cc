#include "plimsoll/server/cluster/agreed_reader.h"

#include "plimsoll/bench/support/dice.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

// Three copies of a stream, which answer at random as NATS's do. Copy 0 is the one that can be made
// wrong.
class SimulatedCopies final : public Copies {
 public:
  enum class Health : uint8_t { kRunning, kPaused, kGone };
  struct Copy {
    std::vector<StoredMessage> messages;
    Health health = Health::kRunning;  // This has no effect on requests to the leader.
  };

  explicit SimulatedCopies(uint64_t seed) : dice_(seed) {}

  void Append(size_t count) {
    for (size_t i = 0; i < count; ++i) {
      agreed.push_back(fmt::format("agreed {}", agreed.size()));
      now_ += absl::Milliseconds(dice_.From(1, 400));
      for (Copy& copy : copies) {
        if (copy.messages.size() < agreed.size()) copy.messages.push_back({now_, agreed.back()});
      }
    }
  }

  // Copy 0 alone gets these messages, stamped `delay` from now, and then an election follows.
  void Strand(size_t count, absl::Duration delay = absl::ZeroDuration()) {
    for (size_t i = 0; i < count; ++i) {
      now_ += absl::Milliseconds(1);
      copies[0].messages.push_back({now_ + delay, "stranded"});
    }
    now_ += absl::Seconds(4);
  }

  // Follows the stream as a standby does, until `idle_reads` in a row give nothing.
  std::vector<std::string> ReadToEnd(AgreedReader& reader, int idle_reads = 30) {
    std::vector<std::string> all;
    for (int idle = 0; idle < idle_reads; ++idle) {
      for (const std::string& message : reader.Read(*this, all.size() + 1, 1 + dice_.Below(40))
                                            .value_or(std::vector<std::string>())) {
        all.push_back(message);
        idle = 0;
      }
    }
    return all;
  }

  Answers AskAny(std::span<const uint64_t> positions, Wait /*wait*/) override {
    std::vector<CopyAnswer> answers;
    while (answers.size() < positions.size()) {
      const Copy& copy = copies.at(dice_.Below(copies.size()));
      if (copy.health == Health::kGone) continue;
      answers.push_back(copy.health == Health::kPaused ? CopyAnswer()
                                                       : AnswerOf(copy, positions[answers.size()]));
    }
    requests += positions.size();
    if (!answers.empty() && std::ranges::none_of(answers, &CopyAnswer::has_come))
      return absl::UnavailableError("no copy answers");
    return answers;
  }

  Answers AskLeader(std::span<const uint64_t> positions) override {
    ++calls_of_leader;
    if (!leader) return absl::UnavailableError("there is no leader");
    std::vector<CopyAnswer> answers;
    for (const uint64_t position : positions)
      answers.push_back(AnswerOf(copies.at(*leader), position));
    return answers;
  }

  std::array<Copy, 3> copies;
  std::optional<size_t> leader = 1;
  std::vector<std::string> agreed;
  size_t requests = 0;
  size_t calls_of_leader = 0;

 private:
  static CopyAnswer AnswerOf(const Copy& copy, uint64_t position) {
    return position <= copy.messages.size() ? CopyAnswer{true, copy.messages[position - 1]}
                                            : CopyAnswer{true};
  }

  Dice dice_;
  absl::Time now_ = absl::UnixEpoch();
};

using CopyHealth = SimulatedCopies::Health;

TEST_CASE("a reader gets just the agreed messages, though a follower's copy is wrong") {
  const CrossCheck cross_check = GENERATE(CrossCheck::kAroundElections, CrossCheck::kEveryMessage);
  for (uint64_t seed = 1; seed <= 150; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    SimulatedCopies stream(seed + 1'000);
    stream.Append(dice.Below(50));
    // A paused leader stamps the messages that were waiting for it when it wakes.
    const absl::Duration delay = dice.OneIn(4) ? absl::Minutes(1) : absl::ZeroDuration();
    stream.Strand(1 + dice.Below(12), delay);
    stream.Append(dice.Below(30));  // The wrong copy may still be the longest.
    SimulatedCopies::Copy& third = stream.copies[2];
    if (dice.OneIn(4)) third.messages.resize(dice.Below(third.messages.size() + 1));
    third.health = dice.Pick({CopyHealth::kRunning, CopyHealth::kPaused, CopyHealth::kGone});
    AgreedReader reader(cross_check);
    CHECK(stream.ReadToEnd(reader) == stream.agreed);
  }
}

TEST_CASE("a reader that polls for long takes no stranded message, with a leader or without") {
  SimulatedCopies stream(1);
  stream.Append(3);
  stream.Strand(1);
  stream.copies[2].health = CopyHealth::kGone;
  AgreedReader reader(CrossCheck::kAroundElections);
  // The wrong copy gives all nine answers once in 512 polls.
  CHECK(stream.ReadToEnd(reader, 5'000) == stream.agreed);
  stream.leader.reset();
  size_t taken = 0;
  for (int poll = 0; poll < 5'000; ++poll) taken += Must(reader.Read(stream, 4, 1)).size();
  CHECK(taken == 0);
}

TEST_CASE("two right copies outvote a wrong one that has become the leader") {
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    CAPTURE(seed);
    SimulatedCopies stream(seed);
    stream.Append(10);
    stream.Strand(1 + (seed % 5));
    stream.Append(20);
    stream.leader = 0;
    AgreedReader reader(CrossCheck::kAroundElections);
    CHECK(stream.ReadToEnd(reader) == stream.agreed);
  }
}

TEST_CASE("a wrong copy does not outvote the leader when the others' answers are lost") {
  SimulatedCopies stream(1);
  stream.Strand(1);
  stream.Append(1);
  stream.copies[1].health = stream.copies[2].health = CopyHealth::kPaused;
  AgreedReader reader(CrossCheck::kAroundElections);
  CHECK(stream.ReadToEnd(reader) == stream.agreed);
}

TEST_CASE("a wrong message whose time stamp fits is found on the map, and near another") {
  const bool is_map = GENERATE(true, false);
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    CAPTURE(is_map, seed);
    SimulatedCopies stream(seed);
    stream.Append(20);
    for (const size_t index : {5U, 9U}) stream.copies[0].messages[index].bytes = "stranded";
    AgreedReader reader(is_map ? CrossCheck::kEveryMessage : CrossCheck::kAroundElections);
    for (int poll = 0; !is_map && poll < 5; ++poll) Must(reader.Read(stream, 6, 1));
    CHECK(stream.ReadToEnd(reader) == stream.agreed);
  }
}

TEST_CASE("copies that agree cost one check for each read, and need no leader") {
  SimulatedCopies stream(1);
  stream.Append(100);
  stream.leader.reset();
  CHECK(Must(AgreedReader(CrossCheck::kAroundElections).Read(stream, 1, 100)) == stream.agreed);
  CHECK(stream.requests == 108);
}

TEST_CASE("with no leader, a reader keeps what comes before a difference, and waits only once") {
  SimulatedCopies stream(1);
  stream.Append(10);
  const std::vector<std::string> before = stream.agreed;
  stream.Strand(5);
  stream.Append(5);
  stream.leader.reset();
  std::vector<std::string> read = Must(AgreedReader(CrossCheck::kEveryMessage).Read(stream, 1, 15));
  CHECK(read.size() < 15);
  read.resize(10);
  CHECK(read == before);
  CHECK(stream.calls_of_leader == 1);
}

TEST_CASE("with no leader, a reader carries on once a lagging copy has caught up") {
  SimulatedCopies stream(1);
  stream.Append(10);
  stream.leader.reset();
  stream.copies[2].messages.resize(4);
  AgreedReader reader(CrossCheck::kAroundElections);
  CHECK(stream.ReadToEnd(reader).size() < 10);
  stream.copies[2] = stream.copies[1];
  CHECK(stream.ReadToEnd(reader) == stream.agreed);
}

TEST_CASE(
    "a reader that is told to suspect a log finds a lone wrong message whose time stamp fits") {
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    CAPTURE(seed);
    SimulatedCopies stream(seed);
    stream.Append(20);
    stream.copies[0].messages[5].bytes = "stranded";
    AgreedReader reader(CrossCheck::kAroundElections);
    reader.Suspect(7);
    CHECK_FALSE(reader.has_met_rival());
    for (int pass = 0; pass < 5; ++pass) CHECK(stream.ReadToEnd(reader) == stream.agreed);
    CHECK(reader.has_met_rival());
  }
}

}  // namespace
}  // namespace plimsoll
