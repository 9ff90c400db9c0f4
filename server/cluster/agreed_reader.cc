#include "plimsoll/server/cluster/agreed_reader.h"

#include <algorithm>
#include <numeric>

namespace plimsoll {
namespace {

// If only some requests of a read go unanswered, each of those is sent this many more times.
constexpr size_t kAsksAfterSilence = 4;
// A cross-check asks the copies this many more times. With one wrong copy in three, all nine
// answers come from it once in about 20,000 checks.
constexpr size_t kAsksToCheck = 8;
// A reader that polls would meet those odds in the end. So it asks this often instead, if the
// copies have differed and no leader answers.
constexpr size_t kAsksWhenSuspect = 48;
// Large messages would take too much memory if more were checked at once.
constexpr size_t kCheckedAtOnce = 16;
constexpr size_t kAsksInRoundOfVote = 128;
constexpr size_t kRoundsOfVote = 4;
// A failed leader rarely has more messages than this in flight.
constexpr uint64_t kLengthOfSuspicion = 1'000;
// This is shorter than an election, and longer than the pause between beats at the default lease.
constexpr absl::Duration kLongestUsualStep = absl::Milliseconds(500);

// Asks `times` times for each of `positions`. The answers for one position lie together, and a
// failure counts as silence.
std::vector<CopyAnswer> AskEach(Copies& copies, std::span<const uint64_t> positions, size_t times,
                                Copies::Wait wait = Copies::Wait::kBriefly) {
  std::vector<uint64_t> repeated;
  for (const uint64_t position : positions) repeated.insert(repeated.end(), times, position);
  return copies.AskAny(repeated, wait).value_or(std::vector<CopyAnswer>(repeated.size()));
}

// Takes each message from the copy that happens to answer, and stops at the first that it lacks.
absl::StatusOr<std::vector<StoredMessage>> ReadFromAnyCopy(Copies& copies, uint64_t first,
                                                           size_t most) {
  std::vector<uint64_t> positions(most);
  std::iota(positions.begin(), positions.end(), first);
  PLIMSOLL_ASSIGN(std::vector<CopyAnswer> answers,
                  copies.AskAny(positions, Copies::Wait::kBriefly));

  std::vector<uint64_t> unanswered;
  for (size_t i = 0; i < most && (answers[i].message || !answers[i].has_come); ++i) {
    if (!answers[i].has_come) unanswered.push_back(first + i);
  }
  std::vector<CopyAnswer> again = AskEach(copies, unanswered, kAsksAfterSilence);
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

// Tells whether two copies have `rival`. They would give it for 2/3 of the requests. One copy gives
// it for 1/3, or for 1/2 while the third is down, so the line is drawn halfway, at 7/12.
bool HasMajority(Copies& copies, uint64_t position, const StoredMessage& rival) {
  size_t votes = 0;
  size_t asked = 0;
  for (size_t round = 0; round < kRoundsOfVote && 2 * votes >= asked; ++round) {
    const std::vector<CopyAnswer> answers =
        AskEach(copies, std::span(&position, 1), kAsksInRoundOfVote, Copies::Wait::kInFull);
    votes += static_cast<size_t>(std::ranges::count(answers, rival, &CopyAnswer::message));
    asked += answers.size();
  }
  return 12 * votes > 7 * asked;
}

bool IsJump(const StoredMessage& before, const StoredMessage& after) {
  return after.stamp < before.stamp || after.stamp > before.stamp + kLongestUsualStep;
}

}  // namespace

struct AgreedReader::Entry {
  uint64_t position = 0;
  StoredMessage message;
  bool is_checked = false;
};

absl::StatusOr<std::vector<std::string>> AgreedReader::Read(Copies& copies, uint64_t first,
                                                            size_t most) {
  PLIMSOLL_ASSIGN(std::vector<StoredMessage> read, ReadFromAnyCopy(copies, first, most));
  std::vector<Entry> entries;
  entries.reserve(read.size());
  for (StoredMessage& message : read)
    entries.push_back({first + entries.size(), std::move(message)});
  // What one check finds can make further messages due, so the list is searched again after each.
  while (true) {
    std::vector<uint64_t> due;
    for (size_t i = 0; i < entries.size() && due.size() < kCheckedAtOnce; ++i) {
      if (IsDue(entries, i)) due.push_back(entries[i].position);
    }
    if (due.empty()) break;
    Check(copies, due, entries);
  }
  std::vector<std::string> messages;
  messages.reserve(entries.size());
  for (Entry& entry : entries) messages.push_back(std::move(entry.message.bytes));
  return messages;
}

bool AgreedReader::IsDue(std::span<const Entry> entries, size_t index) const {
  const Entry& entry = entries[index];
  if (entry.is_checked || cross_check_ == CrossCheck::kNone) return false;
  return cross_check_ == CrossCheck::kEveryMessage || entry.position <= suspect_until_ ||
         index + 1 == entries.size() || IsJump(entry.message, entries[index + 1].message) ||
         (index > 0 && IsJump(entries[index - 1].message, entry.message));
}

// Corrects the entries at `positions`, and drops the first that cannot be confirmed and all after
// it.
void AgreedReader::Check(Copies& copies, std::span<const uint64_t> positions,
                         std::vector<Entry>& entries) {
  std::vector<CopyAnswer> of_leader =
      copies.AskLeader(positions).value_or(std::vector<CopyAnswer>(positions.size()));
  const bool has_leader = std::ranges::all_of(of_leader, &CopyAnswer::has_come);
  const size_t asks =
      !has_leader && positions.front() <= suspect_until_ ? kAsksWhenSuspect : kAsksToCheck;
  const std::vector<CopyAnswer> of_any = AskEach(copies, positions, asks);
  for (size_t i = 0; i < positions.size(); ++i) {
    const size_t index = positions[i] - entries.front().position;
    const std::span<const CopyAnswer> answers = std::span(of_any).subspan(i * asks, asks);
    std::optional<StoredMessage> agreed =
        has_leader
            ? JudgeWithLeader(copies, entries[index], answers, std::move(of_leader[i].message))
            : JudgeWithoutLeader(entries[index], answers);
    if (agreed) {
      entries[index] = {positions[i], *std::move(agreed), true};
      continue;
    }
    entries.resize(index);
    // Each further check would wait out the silent leader's time-out, so the unchecked entries at
    // the end are dropped too.
    while (!has_leader && !entries.empty() && !entries.back().is_checked) entries.pop_back();
    return;
  }
}

std::optional<StoredMessage> AgreedReader::JudgeWithLeader(Copies& copies, const Entry& entry,
                                                           std::span<const CopyAnswer> answers,
                                                           std::optional<StoredMessage> of_leader) {
  const StoredMessage* rival = entry.message != of_leader ? &entry.message : nullptr;
  for (const CopyAnswer& answer : answers) {
    if (answer.message && answer.message != of_leader) rival = &*answer.message;
  }
  if (rival == nullptr) return of_leader;
  Suspect(entry.position);
  if (!of_leader) return std::nullopt;
  has_met_rival_ = true;
  // The leader itself may hold the wrong copy, so two other copies can outvote it.
  if (HasMajority(copies, entry.position, *rival)) return *rival;
  return of_leader;
}

std::optional<StoredMessage> AgreedReader::JudgeWithoutLeader(const Entry& entry,
                                                              std::span<const CopyAnswer> answers) {
  const auto agreeing = std::ranges::count(answers, entry.message, &CopyAnswer::message);
  if (agreeing < std::ranges::count(answers, true, &CopyAnswer::has_come)) {
    Suspect(entry.position);
    return std::nullopt;
  }
  return 2 * agreeing >= std::ssize(answers) ? std::optional(entry.message) : std::nullopt;
}

void AgreedReader::Suspect(uint64_t position) {
  suspect_until_ = std::max(suspect_until_.load(), position + kLengthOfSuspicion);
}

}  // namespace plimsoll
