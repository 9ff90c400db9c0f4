#include "plimsoll/engine/inquiry/set_tails.h"

#include <algorithm>
#include "plimsoll/engine/markets/otc/tail_places.h"

namespace plimsoll {
namespace {

constexpr size_t kMostSteps = 60;

std::string ScenarioName(const Scenarios& scenarios, size_t place) {
  const auto block = std::ranges::find_if(scenarios.blocks, [&](const ScenarioBlock& one) {
    return one.begin <= place && place < one.begin + one.count;
  });
  return scenarios.NameIn(*block, place - block->begin);
}

std::vector<FactorMove> MovesAt(const Market& market, size_t place) {
  std::vector<FactorMove> moves;
  for (size_t f = 0; f < market.data().factors.size(); ++f) {
    const Factor& factor = market.data().factors[f];
    const std::vector<double>& levels = market.scenarios().levels[f];
    const double today = levels[market.layout().today];
    if (levels[place] == today) continue;
    const bool rate = factor.kind == FactorKind::kRate;
    const double change = (levels[place] - today) * (rate ? 10'000 : 100 / std::abs(today));
    moves.push_back({factor.name, Decimal::FromDouble(change).value_or(Decimal()),
                     rate ? MoveUnit::kBasisPoints : MoveUnit::kPercent});
  }
  return moves;
}

void CountResults(std::span<const Ticks> results, SetTail& tail) {
  const auto [lowest, highest] = std::ranges::minmax(results);
  tail.lowest = ToMoney(lowest);
  tail.highest = ToMoney(highest);
  tail.counts.resize(lowest == highest ? 1 : kMostSteps);
  for (const Ticks result : results) {
    ++tail.counts[static_cast<size_t>(Int128{result - lowest} * tail.counts.size() /
                                      (highest - lowest + 1))];
  }
}

}  // namespace

std::vector<SetTail> DescribeTails(const Market& market, std::span<const Ticks> results,
                                   size_t shown) {
  std::vector<SetTail> tails;
  for (const Segment& segment : market.layout().segments) {
    const std::vector<size_t> places = TailPlaces(segment, results);
    const Int128 whole = segment.measure.total_weight().nanos();
    const Int128 sum = WeightedSum(segment, places, [&](size_t place) { return results[place]; });
    SetTail tail{
        .set = segment.set,
        .group = 1 + static_cast<size_t>(std::ranges::count(tails, segment.set, &SetTail::set)),
        .scenarios = segment.count,
        .measure = ToMoney(DivideDown(sum, whole))};
    for (size_t i = 0; i < places.size(); ++i) {
      if (i + 1 >= shown && i + 1 < places.size()) continue;
      const Int128 weight = segment.measure.WeightAt(i).nanos() * Decimal::kNanosPerUnit / whole;
      tail.worst.push_back({ScenarioName(market.scenarios(), places[i]), i + 1,
                            ToMoney(results[places[i]]), Decimal::FromNanos(weight),
                            MovesAt(market, places[i])});
    }
    CountResults(results.subspan(segment.begin, segment.count), tail);
    tails.push_back(std::move(tail));
  }
  return tails;
}

}  // namespace plimsoll
