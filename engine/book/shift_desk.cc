#include "plimsoll/engine/book/shift_desk.h"

#include <algorithm>

namespace plimsoll {
namespace {

constexpr size_t kMostEvents = 10'000;
constexpr size_t kMostProposals = 10'000;

}  // namespace

ShiftEvent ShiftDesk::Publish(ShiftEvent event) {
  event.sequence = ++last_sequence_;
  events_.push_back(event);
  if (events_.size() > kMostEvents) events_.pop_front();
  published_.notify_all();
  return event;
}

absl::StatusOr<ShiftEvent> ShiftDesk::Propose(const ShiftTarget& target, Decimal size,
                                              uint64_t market_version) {
  const std::scoped_lock lock(mutex_);
  if (const auto waiting = proposals_.find(target); waiting != proposals_.end()) {
    return waiting->second;
  }
  if (proposals_.size() == kMostProposals) {
    return absl::OutOfRangeError(fmt::format("{} shifts wait for the operator", kMostProposals));
  }
  return proposals_[target] = Publish({0, ShiftStage::kProposed, target, size, market_version});
}

ShiftEvent ShiftDesk::NoteApplied(const ShiftTarget& target, Decimal size,
                                  uint64_t market_version) {
  const std::scoped_lock lock(mutex_);
  proposals_.erase(target);
  return Publish({0, ShiftStage::kApplied, target, size, market_version});
}

bool ShiftDesk::Dismiss(const ShiftTarget& target, uint64_t market_version) {
  const std::scoped_lock lock(mutex_);
  const auto proposal = proposals_.extract(target);
  if (proposal)
    Publish({0, ShiftStage::kDismissed, target, proposal.mapped().size, market_version});
  return !proposal.empty();
}

void ShiftDesk::DismissAll(uint64_t market_version) {
  for (const ShiftEvent& proposal : Status().proposals) Dismiss(proposal.target, market_version);
}

void ShiftDesk::SetAutomatic(const std::string& commodity, bool automatic) {
  const std::scoped_lock lock(mutex_);
  automatic_.erase(commodity);
  if (automatic) automatic_.insert(commodity);
}

bool ShiftDesk::IsAutomatic(const std::string& commodity) const {
  const std::scoped_lock lock(mutex_);
  return automatic_.contains(commodity);
}

ShiftStatus ShiftDesk::Status() const {
  const std::scoped_lock lock(mutex_);
  ShiftStatus status{{}, {automatic_.begin(), automatic_.end()}, last_sequence_};
  for (const auto& [target, proposal] : proposals_) status.proposals.push_back(proposal);
  return status;
}

std::vector<ShiftEvent> ShiftDesk::WaitFor(uint64_t after, std::chrono::milliseconds most) const {
  std::unique_lock lock(mutex_);
  published_.wait_for(lock, most, [&] { return last_sequence_ > after; });
  return {std::ranges::upper_bound(events_, after, {}, &ShiftEvent::sequence), events_.end()};
}

}  // namespace plimsoll
