#include "plimsoll/server/cluster/agreed_messages.h"

#include <algorithm>
#include <numeric>

namespace plimsoll {
namespace {

// A comparison asks for a message this many more times. One wrong copy of three gives the first
// answer and all of these once in 3^9, or about 20,000, tries.
constexpr size_t kAsksToCompare = 8;
constexpr size_t kAsksAfterSilence = 4;
// The two right copies of three lead a vote by about a third of the answers. If just two copies are
// running, neither leads by much. The margin is halfway between, four standard deviations from
// each.
constexpr size_t kAsksInRoundOfVote = 128;
constexpr size_t kRoundsOfVote = 4;
constexpr int kMarginToOverrule = kRoundsOfVote * kAsksInRoundOfVote / 6;
// This is shorter than an election, and longer than the pause between beats at the default lease.
constexpr absl::Duration kLongestStepInRun = absl::Milliseconds(500);

// Asks `times` times for each of `sequences`. The answers for one sequence lie together.
absl::StatusOr<std::vector<CopyAnswer>> AskEach(Copies& copies, std::span<const uint64_t> sequences,
                                                size_t times) {
  std::vector<uint64_t> repeated;
  for (const uint64_t sequence : sequences) repeated.insert(repeated.end(), times, sequence);
  return copies.AskAny(repeated);
}

// Takes each message from the copy that happens to answer, and stops at the first that it lacks.
absl::StatusOr<std::vector<StoredMessage>> ReadFromAnyCopy(Copies& copies, uint64_t first,
                                                           size_t most) {
  std::vector<uint64_t> sequences(most);
  std::iota(sequences.begin(), sequences.end(), first);
  PLIMSOLL_ASSIGN(std::vector<CopyAnswer> answers, copies.AskAny(sequences));

  std::vector<uint64_t> unanswered;
  for (size_t i = 0; i < most && (answers[i].message || !answers[i].has_come); ++i) {
    if (!answers[i].has_come) unanswered.push_back(first + i);
  }
  PLIMSOLL_ASSIGN(std::vector<CopyAnswer> again, AskEach(copies, unanswered, kAsksAfterSilence));
  for (size_t i = 0; i < again.size(); ++i) {
    if (again[i].message) answers[unanswered[i / kAsksAfterSilence] - first] = std::move(again[i]);
  }

  std::vector<StoredMessage> messages;
  for (CopyAnswer& answer : answers) {
    if (!answer.message) break;
    messages.push_back(*std::move(answer.message));
  }
  return messages;
}

bool IsConfirmedBy(std::span<const CopyAnswer> answers, const StoredMessage& message) {
  const auto agreeing = std::ranges::count(answers, message, &CopyAnswer::message);
  return agreeing == std::ranges::count(answers, true, &CopyAnswer::has_come) &&
         2 * agreeing >= std::ssize(answers);
}

// Returns the leader's message, unless the other copies clearly outvote it. A server keeps its
// wrong copy, and may later be elected.
absl::StatusOr<StoredMessage> Vote(Copies& copies, uint64_t sequence, StoredMessage of_leader,
                                   StoredMessage rival) {
  int lead_of_rival = 0;
  for (size_t round = 0; round < kRoundsOfVote; ++round) {
    PLIMSOLL_ASSIGN(const std::vector<CopyAnswer> answers,
                    AskEach(copies, std::span(&sequence, 1), kAsksInRoundOfVote));
    for (const CopyAnswer& answer : answers)
      lead_of_rival += (answer.message == rival ? 1 : 0) - (answer.message == of_leader ? 1 : 0);
  }
  return lead_of_rival > kMarginToOverrule ? std::move(rival) : std::move(of_leader);
}

// Decides on a message that `answers` have not confirmed. Returns nothing if the leader lacks it.
absl::StatusOr<std::optional<StoredMessage>> Settle(Copies& copies, uint64_t sequence,
                                                    const StoredMessage& as_read,
                                                    std::span<const CopyAnswer> answers) {
  PLIMSOLL_ASSIGN(std::optional<StoredMessage> of_leader, copies.AskLeader(sequence));
  if (!of_leader) return std::nullopt;
  if (as_read != *of_leader) return Vote(copies, sequence, *std::move(of_leader), as_read);
  for (const CopyAnswer& answer : answers) {
    if (answer.message && answer.message != of_leader)
      return Vote(copies, sequence, *std::move(of_leader), *answer.message);
  }
  return of_leader;
}

bool EndsRun(std::span<const StoredMessage> messages, size_t index) {
  if (index + 1 == messages.size()) return true;
  const absl::Duration step = messages[index + 1].stamp - messages[index].stamp;
  return step < absl::ZeroDuration() || step > kLongestStepInRun;
}

// Compares the messages at `sequences` with the other copies, and corrects them in `messages`. That
// list begins at sequence `first`, and is cut short at a message that the leader lacks.
absl::Status Compare(Copies& copies, std::span<const uint64_t> sequences, uint64_t first,
                     std::vector<StoredMessage>& messages) {
  // Large messages would take too much memory if all were compared at once.
  constexpr size_t kComparedAtOnce = 16;
  std::vector<CopyAnswer> answers;
  for (size_t i = 0; i < sequences.size(); ++i) {
    if (i % kComparedAtOnce == 0) {
      const auto some = sequences.subspan(i, std::min(kComparedAtOnce, sequences.size() - i));
      PLIMSOLL_ASSIGN(answers, AskEach(copies, some, kAsksToCompare));
    }
    const auto own =
        std::span(answers).subspan((i % kComparedAtOnce) * kAsksToCompare, kAsksToCompare);
    StoredMessage& message = messages[sequences[i] - first];
    if (IsConfirmedBy(own, message)) continue;
    PLIMSOLL_ASSIGN(std::optional<StoredMessage> agreed,
                    Settle(copies, sequences[i], message, own));
    if (!agreed) {
      messages.resize(sequences[i] - first);
      break;
    }
    message = *std::move(agreed);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ReadAgreedMessages(Copies& copies, uint64_t first,
                                                            size_t most, Comparison comparison) {
  PLIMSOLL_ASSIGN(std::vector<StoredMessage> messages, ReadFromAnyCopy(copies, first, most));
  // Correcting or dropping a message can make the one before it the end of a run, so this repeats.
  for (std::vector<bool> compared(messages.size());;) {
    std::vector<uint64_t> due;
    for (size_t i = 0; i < messages.size(); ++i) {
      if (compared[i] || (comparison == Comparison::kEndsOfRuns && !EndsRun(messages, i))) continue;
      compared[i] = true;
      due.push_back(first + i);
    }
    if (due.empty()) break;
    PLIMSOLL_TRY(Compare(copies, due, first, messages));
  }
  std::vector<std::string> bytes;
  bytes.reserve(messages.size());
  for (StoredMessage& message : messages) bytes.push_back(std::move(message.bytes));
  return bytes;
}

}  // namespace plimsoll
