#include "plimsoll/bench/plain_check.h"

#include <Eigen/Core>

#include <algorithm>
#include <limits>

#include "plimsoll/bench/code_sums.h"

namespace plimsoll {
namespace {

double InMoney(auto ticks) { return static_cast<double>(ticks) / kTicksPerUnit; }

auto ArrayOf(std::vector<double>& values) {
  return Eigen::Map<Eigen::ArrayXd>(values.data(), std::ssize(values));
}

auto ChangesOf(const Contribution& order, Eigen::Index size) {
  const auto term = [&](size_t t) {
    return InMoney(order.changes.terms[t].weight) *
           Eigen::Map<const Eigen::ArrayXd>(order.changes.terms[t].changes, size);
  };
  return term(0) + term(1);
}

}  // namespace

PlainCheck::Code PlainCheck::CodeOf(const Book& book, const AccountId& id) {
  Code code{book.GetLimit(id)->parts.value.ToDouble()};
  // A copy, since reading the vector whole would do work that the timed side has put off.
  const OtcExposure exposure = HeldCode(book, id).portfolio().exposure<OtcMarket>();
  code.changes.reserve(exposure.changes().size());
  for (const Ticks change : exposure.changes()) code.changes.push_back(InMoney(change));
  for (const auto& volume : exposure.volumes()) {
    code.volumes.push_back(
        {InMoney(volume.held), InMoney(volume.raising), InMoney(volume.lowering)});
  }
  return code;
}

double PlainCheck::LimitAfter(const Code& code, const Contribution& order) {
  const Eigen::Index size = std::ssize(sums_);
  ArrayOf(sums_) =
      Eigen::Map<const Eigen::ArrayXd>(code.changes.data(), size) + ChangesOf(order, size).min(0.0);
  volumes_ = code.volumes;
  AddVolumes(volumes_, order, Step::kPlace);
  return LimitOfSums(code.value + std::min(0.0, InMoney(order.value)), volumes_);
}

double PlainCheck::Apply(Code& code, const Contribution& order, Step step) {
  const auto changes = ChangesOf(order, std::ssize(sums_));
  const double value = InMoney(order.value);
  if (step == Step::kFill) {
    ArrayOf(code.changes) += changes.max(0.0);
    code.value += std::max(0.0, value);
  } else {
    const double sign = step == Step::kPlace ? 1 : -1;
    ArrayOf(code.changes) += sign * changes.min(0.0);
    code.value += sign * std::min(0.0, value);
  }
  AddVolumes(code.volumes, order, step);
  sums_ = code.changes;
  return LimitOfSums(code.value, code.volumes);
}

void PlainCheck::AddVolumes(std::span<Volume> volumes, const Contribution& order, Step step) const {
  for (size_t i = 0; i < volumes.size(); ++i) {
    const double added = InMoney(order.Volume(layout_.volumes[i]));
    (added > 0 ? volumes[i].raising : volumes[i].lowering) += step == Step::kPlace ? added : -added;
    if (step == Step::kFill) volumes[i].held += added;
  }
}

double PlainCheck::LimitOfSums(double value, std::span<const Volume> volumes) {
  double lowest = std::numeric_limits<double>::infinity();
  double add_ons = 0;
  for (const Segment& segment : layout_.segments) {
    double* begin = &sums_[segment.begin];
    double* kth = begin + segment.measure.rank() - 1;
    std::nth_element(begin, kth, begin + segment.count);
    if (segment.set == SetKind::kEvent) {
      add_ons -= std::min(0.0, *kth);
    } else {
      lowest = std::min(lowest, *kth);
    }
  }
  for (size_t i = 0; i < volumes.size(); ++i) {
    const auto [held, raising, lowering] = volumes[i];
    const double worst = std::max(std::abs(held + raising), std::abs(held + lowering));
    for (const ConcentrationLevel& level : layout_.volumes[i].levels) {
      add_ons += level.rate.ToDouble() * std::max(0.0, worst - level.above.ToDouble());
    }
  }
  return value + lowest - add_ons;
}

}  // namespace plimsoll
