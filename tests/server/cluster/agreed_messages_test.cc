#include "plimsoll/server/cluster/agreed_messages.h"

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
    Health health = Health::kRunning;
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

  // Follows the stream as a standby does, until many reads in a row give nothing.
  std::vector<std::string> ReadToEnd(Comparison comparison) {
    std::vector<std::string> all;
    for (int idle = 0; idle < 30; ++idle) {
      for (const std::string& message :
           ReadAgreedMessages(*this, all.size() + 1, 1 + dice_.Below(40), comparison)
               .value_or(std::vector<std::string>())) {
        all.push_back(message);
        idle = 0;
      }
    }
    return all;
  }

  absl::StatusOr<std::vector<CopyAnswer>> AskAny(std::span<const uint64_t> sequences) override {
    std::vector<CopyAnswer> answers;
    while (answers.size() < sequences.size()) {
      const Copy& copy = copies.at(dice_.Below(copies.size()));
      if (copy.health == Health::kGone) continue;
      answers.push_back(copy.health == Health::kPaused
                            ? CopyAnswer()
                            : CopyAnswer{true, MessageIn(copy, sequences[answers.size()])});
    }
    requests += sequences.size();
    return answers;
  }

  absl::StatusOr<std::optional<StoredMessage>> AskLeader(uint64_t sequence) override {
    if (!leader) return absl::UnavailableError("there is no leader");
    return MessageIn(copies.at(*leader), sequence);
  }

  std::array<Copy, 3> copies;
  std::optional<size_t> leader = 1;
  std::vector<std::string> agreed;
  size_t requests = 0;

 private:
  static std::optional<StoredMessage> MessageIn(const Copy& copy, uint64_t sequence) {
    return sequence <= copy.messages.size() ? std::optional(copy.messages[sequence - 1])
                                            : std::nullopt;
  }

  Dice dice_;
  absl::Time now_ = absl::UnixEpoch();
};

TEST_CASE("a reader gets just the agreed messages, though one copy of three is wrong") {
  using Health = SimulatedCopies::Health;
  const Comparison comparison = GENERATE(Comparison::kEndsOfRuns, Comparison::kEveryMessage);
  for (uint64_t seed = 1; seed <= 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    SimulatedCopies stream(seed + 1'000);
    stream.Append(dice.Below(50));
    // A paused leader stamps the messages that were waiting for it when it wakes.
    stream.Strand(1 + dice.Below(12), dice.OneIn(4) ? absl::Minutes(1) : absl::ZeroDuration());
    stream.Append(dice.Below(30));  // The wrong copy may still be the longest.
    SimulatedCopies::Copy& third = stream.copies[2];
    if (dice.OneIn(4)) third.messages.resize(dice.Below(third.messages.size() + 1));
    // With two copies there is no majority, and the leader's word counts.
    third.health = dice.OneIn(3) ? Health::kGone : Health::kRunning;
    CHECK(stream.ReadToEnd(comparison) == stream.agreed);
  }
}

TEST_CASE("two right copies outvote a wrong one that has become the leader") {
  for (uint64_t seed = 1; seed <= 50; ++seed) {
    CAPTURE(seed);
    SimulatedCopies stream(seed);
    stream.Append(10);
    stream.Strand(1 + (seed % 5));
    stream.Append(20);
    stream.leader = 0;
    CHECK(stream.ReadToEnd(Comparison::kEndsOfRuns) == stream.agreed);
  }
}

TEST_CASE("comparing every message finds a wrong one whose time stamp fits") {
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    CAPTURE(seed);
    SimulatedCopies stream(seed);
    stream.Append(20);
    stream.copies[0].messages[5].bytes = "stranded";
    CHECK(stream.ReadToEnd(Comparison::kEveryMessage) == stream.agreed);
  }
}

TEST_CASE("copies that agree are read without their leader, and those that differ are not") {
  SimulatedCopies stream(1);
  stream.Append(100);
  stream.leader.reset();
  CHECK(Must(ReadAgreedMessages(stream, 1, 100, Comparison::kEndsOfRuns)) == stream.agreed);
  CHECK(stream.requests == 108);

  stream.Strand(1);
  stream.Append(1);
  CHECK(absl::IsUnavailable(ReadAgreedMessages(stream, 101, 1, Comparison::kEndsOfRuns).status()));
}

TEST_CASE("a paused copy does not keep a reader from the others' messages") {
  SimulatedCopies stream(1);
  stream.Append(200);
  stream.copies[2].health = SimulatedCopies::Health::kPaused;
  CHECK(stream.ReadToEnd(Comparison::kEndsOfRuns) == stream.agreed);
}

}  // namespace
}  // namespace plimsoll
