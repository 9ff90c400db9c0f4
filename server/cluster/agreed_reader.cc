#include "plimsoll/server/cluster/agreed_reader.h"

#include <algorithm>
#include <numeric>

namespace plimsoll {
namespace {

// A message whose request was lost is asked for this many times, so that a running copy gets one.
constexpr size_t kAsksAfterSilence = 4;
// One wrong copy of three gives the first answer and all of these once in 3^9, or about 20,000,
// checks. That matters only if it is the leader's, or there is no leader.
constexpr size_t kAsksToCheck = 8;
// A reader that polls would meet those odds in the end. So once the copies have differed, a message
// that no leader vouches for must pass this many more.
constexpr size_t kAsksWhenSuspect = 40;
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
std::vector<CopyAnswer> AskEach(Copies& copies, std::span<const uint64_t> positions, size_t times) {
  std::vector<uint64_t> repeated;
  for (const uint64_t position : positions) repeated.insert(repeated.end(), times, position);
  return copies.AskAny(repeated).value_or(std::vector<CopyAnswer>(repeated.size()));
}

// Takes each message from the copy that happens to answer, and stops at the first that it lacks.
absl::StatusOr<std::vector<StoredMessage>> ReadFromAnyCopy(Copies& copies, uint64_t first,
                                                           size_t most) {
  std::vector<uint64_t> positions(most);
  std::iota(positions.begin(), positions.end(), first);
  PLIMSOLL_ASSIGN(std::vector<CopyAnswer> answers, copies.AskAny(positions));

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
        AskEach(copies, std::span(&position, 1), kAsksInRoundOfVote);
    votes += static_cast<size_t>(std::ranges::count(answers, rival, &CopyAnswer::message));
    asked += answers.size();
  }
  return 12 * votes > 7 * asked;
}

// Tells whether at least half of the answers have come, and each of those gives `message`.
bool AllGive(std::span<const CopyAnswer> answers, const StoredMessage& message) {
  const auto agreeing = std::ranges::count(answers, message, &CopyAnswer::message);
  return agreeing == std::ranges::count(answers, true, &CopyAnswer::has_come) &&
         2 * agreeing >= std::ssize(answers);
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

// Corrects the entries at `positions`. If one cannot be vouched for, the list is cut back to the
// last checked entry before it.
void AgreedReader::Check(Copies& copies, std::span<const uint64_t> positions,
                         std::vector<Entry>& entries) {
  const std::vector<CopyAnswer> of_any = AskEach(copies, positions, kAsksToCheck);
  std::vector<CopyAnswer> of_leader =
      copies.AskLeader(positions).value_or(std::vector<CopyAnswer>(positions.size()));
  for (size_t i = 0; i < positions.size(); ++i) {
    const size_t index = positions[i] - entries.front().position;
    const bool leader_answered = of_leader[i].has_come;
    std::optional<StoredMessage> agreed =
        Judge(copies, entries[index], std::span(of_any).subspan(i * kAsksToCheck, kAsksToCheck),
              std::move(of_leader[i]));
    if (agreed) {
      entries[index] = {positions[i], *std::move(agreed), true};
      continue;
    }
    entries.resize(index);
    // Checking the earlier ones would wait for a silent leader again and again.
    while (!leader_answered && !entries.empty() && !entries.back().is_checked) entries.pop_back();
    return;
  }
}

// Returns the agreed message at the entry's position, or nothing if there may be none.
std::optional<StoredMessage> AgreedReader::Judge(Copies& copies, const Entry& entry,
                                                 std::span<const CopyAnswer> of_any,
                                                 CopyAnswer of_leader) {
  const auto suspect = [&] {
    suspect_until_ = std::max(suspect_until_.load(), entry.position + kLengthOfSuspicion);
  };
  if (!of_leader.has_come) {
    const bool seems_agreed = AllGive(of_any, entry.message);
    if (!seems_agreed) suspect();
    const bool stands =
        seems_agreed &&
        (entry.position > suspect_until_ ||
         AllGive(AskEach(copies, std::span(&entry.position, 1), kAsksWhenSuspect), entry.message));
    return stands ? std::optional(entry.message) : std::nullopt;
  }
  const StoredMessage* rival = entry.message != of_leader.message ? &entry.message : nullptr;
  for (const CopyAnswer& answer : of_any) {
    if (answer.message && answer.message != of_leader.message) rival = &*answer.message;
  }
  if (rival == nullptr) return std::move(of_leader.message);
  suspect();
  // A server keeps its wrong copy, and may be elected again.
  if (of_leader.message && HasMajority(copies, entry.position, *rival)) return *rival;
  return std::move(of_leader.message);
}

}  // namespace plimsoll
