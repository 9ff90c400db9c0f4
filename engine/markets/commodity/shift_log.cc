#include "plimsoll/engine/markets/commodity/shift_log.h"

#include <algorithm>

namespace plimsoll {
namespace {

constexpr size_t kMostEvents = 10'000;
constexpr size_t kMostProposals = 10'000;

}  // namespace

void ShiftLog::Apply(const ShiftLogChange& change) {
  for (const ShiftEvent& event : change.events) {
    proposals.erase(event.target);
    if (event.stage == ShiftStage::kProposed) proposals.emplace(event.target, event);
    events.push_back(event);
    if (events.size() > kMostEvents) events.pop_front();
  }
  if (const auto& set = change.automatic) {
    automatic.erase(set->first);
    if (set->second) automatic.insert(set->first);
  }
}

absl::Status SharedShiftLog::Publish(std::vector<ShiftEvent> events, const Keep& keep) {
  uint64_t sequence = log_.last_sequence();
  for (ShiftEvent& event : events) event.sequence = ++sequence;
  const ShiftLogChange change{std::move(events)};
  PLIMSOLL_TRY(keep(change));
  log_.Apply(change);
  published_.notify_all();
  return absl::OkStatus();
}

absl::StatusOr<ShiftEvent> SharedShiftLog::Propose(const ShiftTarget& target, Decimal size,
                                                   uint64_t market_version, const Keep& keep) {
  const std::scoped_lock lock(mutex_);
  if (!log_.proposals.contains(target)) {
    if (log_.proposals.size() == kMostProposals) {
      return absl::OutOfRangeError(fmt::format("{} shifts wait for the operator", kMostProposals));
    }
    PLIMSOLL_TRY(Publish({{0, ShiftStage::kProposed, target, size, market_version}}, keep));
  }
  return log_.proposals.at(target);
}

absl::Status SharedShiftLog::NoteApplied(const ShiftTarget& target, Decimal size,
                                         uint64_t market_version, const Keep& keep) {
  const std::scoped_lock lock(mutex_);
  return Publish({{0, ShiftStage::kApplied, target, size, market_version}}, keep);
}

absl::StatusOr<bool> SharedShiftLog::Dismiss(const ShiftTarget& target, uint64_t market_version,
                                             const Keep& keep) {
  const std::scoped_lock lock(mutex_);
  const auto found = log_.proposals.find(target);
  if (found == log_.proposals.end()) return false;
  PLIMSOLL_TRY(
      Publish({{0, ShiftStage::kDismissed, target, found->second.size, market_version}}, keep));
  return true;
}

absl::Status SharedShiftLog::DismissAll(uint64_t market_version, const Keep& keep) {
  const std::scoped_lock lock(mutex_);
  std::vector<ShiftEvent> events;
  events.reserve(log_.proposals.size());
  for (const auto& [target, proposal] : log_.proposals) {
    events.push_back({0, ShiftStage::kDismissed, target, proposal.size, market_version});
  }
  return Publish(std::move(events), keep);
}

absl::Status SharedShiftLog::SetAutomatic(const std::string& commodity, bool automatic,
                                          const Keep& keep) {
  const std::scoped_lock lock(mutex_);
  if (log_.automatic.contains(commodity) == automatic) return absl::OkStatus();
  const ShiftLogChange change{.automatic = std::pair(commodity, automatic)};
  PLIMSOLL_TRY(keep(change));
  log_.Apply(change);
  return absl::OkStatus();
}

bool SharedShiftLog::IsAutomatic(const std::string& commodity) const {
  const std::scoped_lock lock(mutex_);
  return log_.automatic.contains(commodity);
}

ShiftStatus SharedShiftLog::Status() const {
  const std::scoped_lock lock(mutex_);
  ShiftStatus status{{}, {log_.automatic.begin(), log_.automatic.end()}, log_.last_sequence()};
  for (const auto& [target, proposal] : log_.proposals) status.proposals.push_back(proposal);
  return status;
}

std::vector<ShiftEvent> SharedShiftLog::WaitFor(uint64_t after,
                                                std::chrono::milliseconds most) const {
  std::unique_lock lock(mutex_);
  published_.wait_for(lock, most, [&] { return log_.last_sequence() > after; });
  return {std::ranges::upper_bound(log_.events, after, {}, &ShiftEvent::sequence),
          log_.events.end()};
}

ShiftLog SharedShiftLog::Copy() const {
  const std::scoped_lock lock(mutex_);
  return log_;
}

void SharedShiftLog::Follow(const ShiftLogChange& change) {
  const std::scoped_lock lock(mutex_);
  log_.Apply(change);
}

void SharedShiftLog::Restore(ShiftLog log) {
  const std::scoped_lock lock(mutex_);
  log_ = std::move(log);
}

}  // namespace plimsoll
