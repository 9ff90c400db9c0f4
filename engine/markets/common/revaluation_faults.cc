#include "plimsoll/engine/markets/common/revaluation_faults.h"

#include <algorithm>

namespace plimsoll {
namespace {

constexpr size_t kMostCausesShown = 200;

}  // namespace

std::string LabelOf(const HeldDeal& held) {
  return fmt::format("{} {}", held.is_order ? "order" : "trade", Quote(*held.id));
}

void RevaluationFaults::Add(const std::string& place, const absl::Status& cause) {
  if (!cause.ok()) Add({cause, place, 1});
}

void RevaluationFaults::Add(const std::string& place, const RevaluationFaults& more) {
  for (const auto& [message, met] : more.by_cause_)
    Add({met.cause, place + ": " + met.first_place, met.count});
}

void RevaluationFaults::Add(Met met) {
  const auto [found, is_new] = by_cause_.try_emplace(std::string(MessageOf(met.cause)), met);
  if (is_new) return;
  found->second.count += met.count;
  if (met.first_place < found->second.first_place)
    found->second.first_place = std::move(met.first_place);
}

bool RevaluationFaults::IsOfTheMarket() const {
  return std::ranges::any_of(by_cause_,
                             [](const auto& one) { return !absl::IsOutOfRange(one.second.cause); });
}

absl::Status RevaluationFaults::ToStatus() const {
  Faults faults(kMostCausesShown);
  for (const auto& [message, met] : by_cause_) {
    const std::string others = met.count > 1 ? fmt::format(" and {} more", met.count - 1) : "";
    faults.Add(At(met.first_place + others, met.cause));
  }
  return faults.ToStatus();
}

}  // namespace plimsoll
