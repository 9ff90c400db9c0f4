#include "plimsoll/bench/plain_check.h"

#include <Eigen/Core>

#include <algorithm>
#include <limits>

namespace plimsoll {

double PlainCheck::LimitAfter(const Code& code, const Contribution& order) {
  const auto size = static_cast<Eigen::Index>(sums_.size());
  const auto view = [&](const double* data) {
    return Eigen::Map<const Eigen::ArrayXd>(data, size);
  };
  const auto money = [](auto ticks) { return static_cast<double>(ticks) / kTicksPerUnit; };
  const Blend::Term& first = order.changes.terms[0];
  const Blend::Term& second = order.changes.terms[1];
  Eigen::Map<Eigen::ArrayXd>(sums_.data(), size) =
      view(code.changes.data()) +
      (money(first.weight) * view(first.changes) + money(second.weight) * view(second.changes))
          .min(0.0);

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
  for (size_t i = 0; i < layout_.volumes.size(); ++i) {
    const double filled = code.volumes[i] + money(order.Volume(layout_.volumes[i]));
    const double worst = std::max(std::abs(code.volumes[i]), std::abs(filled));
    for (const ConcentrationLevel& level : layout_.volumes[i].levels) {
      add_ons += level.rate.ToDouble() * std::max(0.0, worst - level.above.ToDouble());
    }
  }
  return code.value + std::min(0.0, money(order.value)) + lowest - add_ons;
}

}  // namespace plimsoll
