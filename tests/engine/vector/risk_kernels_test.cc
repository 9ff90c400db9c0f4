#include "plimsoll/engine/vector/risk_kernels.h"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "plimsoll/engine/vector/vector_pool.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kRiskLength = 2'048;

// Sums and a blend of every size and shape: tiny, huge, tied, and sorted either way.
struct Sample {
  explicit Sample(uint64_t seed) : dice(seed) {
    const double size = dice.Pick({0.0, 2.0, 1e6, 1e14, 1e17});
    for (size_t s = 0; s < kRiskLength; ++s) sums[s] = std::llround(size * (dice.Uniform() - 0.5));
    if (dice.OneIn(5)) std::sort(sums.get(), sums.get() + kRiskLength);
    if (dice.OneIn(5)) std::sort(sums.get(), sums.get() + kRiskLength, std::greater());
    const double weight = dice.Pick({0.5, 1e5, 1e14, 1e16});
    const bool halves = dice.OneIn(2);  // which test the rounding of ties
    for (int terms = dice.Pick({0, 1, 2, 2, 2, 3, 8}); terms > 0; --terms) {
      double* changes = units.emplace_back(pool.Take<double>()).get();
      std::generate_n(changes, kRiskLength,
                      [&] { return halves ? dice.From(-3, 3) : (6 * dice.Uniform()) - 3; });
      blend.Add(changes, 3, dice.OneIn(2) ? weight : -weight);
    }
    counting = dice.Pick({Counting::kWhole, Counting::kLossesOnly});
  }

  // The plain twin of both kernels' sum.
  std::vector<Ticks> PlainSums() const {
    std::vector<Ticks> plain(sums.get(), sums.get() + kRiskLength);
    for (size_t s = 0; s < kRiskLength; ++s) plain[s] += Posted(blend.At(s), counting);
    return plain;
  }

  Dice dice;
  VectorPool pool{kRiskLength};
  VectorPool::Vector<Ticks> sums = pool.Take<Ticks>();
  std::vector<VectorPool::Vector<double>> units;
  Blend blend;
  Counting counting;
};

TEST_CASE("posting equals its plain twin, and taking off undoes it, on every instruction set") {
  CHECK(rc::check([](const std::vector<uint64_t>& seeds) {
    for (const uint64_t seed : std::span(seeds).first(std::min<size_t>(seeds.size(), 8))) {
      const Sample sample(seed);
      const std::span sums(sample.sums.get(), kRiskLength);
      const std::vector<Ticks> before(sums.begin(), sums.end());
      const std::vector<Ticks> expected = sample.PlainSums();
      OnEachInstructionSet([&] {
        Post(sums, sample.blend, sample.counting, Direction::kOn);
        RC_ASSERT(std::ranges::equal(sums, expected));
        Post(sums, sample.blend, sample.counting, Direction::kOff);
        RC_ASSERT(std::ranges::equal(sums, before));
      });
    }
  }));
}

void CheckTail(uint64_t seed) {
  Sample sample(seed);
  Dice& dice = sample.dice;
  const int count = dice.From(1, dice.Pick({9, 300, 2'000}));
  TailQuery query{
      .begin = kLineElements * static_cast<size_t>(dice.From(0, 5)),
      .count = static_cast<size_t>(count),
      .rank = static_cast<size_t>(dice.From(1, std::min(count, dice.Pick({1, 25, 2'000}))))};
  const std::vector<Ticks> all = sample.PlainSums();
  const std::span range = std::span(all).subspan(query.begin, query.count);
  std::vector<Ticks> sorted(range.begin(), range.end());
  std::ranges::sort(sorted);
  const std::span before = std::span(sorted).first(query.rank - 1);
  const Int128 sum_before = std::accumulate(before.begin(), before.end(), Int128{0});
  const Ticks boundary = sorted[query.rank - 1];

  std::vector<Ticks> scratch(TailScratchSize(query.rank));
  for (const Ticks ceiling : {kNoCeiling, boundary, boundary + 1, sorted.back()}) {
    query.ceiling = ceiling;
    OnEachInstructionSet([&] {
      const Tail tail = FindTail(sample.sums.get(), sample.blend, sample.counting, query, scratch);
      const bool same_sum = tail.sum_before == sum_before;
      RC_ASSERT(tail.boundary == boundary);
      RC_ASSERT(same_sum);
    });
  }
}

TEST_CASE("the fused pass equals a sort, under any ceiling, on every instruction set") {
  CHECK(rc::check(
      [](const std::vector<uint64_t>& seeds) { std::ranges::for_each(seeds, CheckTail); }));
}

}  // namespace
}  // namespace plimsoll
