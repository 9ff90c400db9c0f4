#include "plimsoll/engine/vector/tail.h"

#include "plimsoll/engine/vector/vector_pool.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

// Over losses of 0, 10, 20 and so on.
Ticks MeasureOfLosses(Measure kind, size_t count, std::string_view confidence) {
  VectorPool pool(RoundUpToLine(count));
  const VectorPool::Vector<Ticks> changes = pool.Take<Ticks>();
  for (size_t s = 0; s < pool.length(); ++s) changes[s] = -10 * static_cast<Ticks>(s);
  const TailMeasure measure(kind, count, Number(confidence));
  std::vector<Ticks> scratch(TailScratchSize(measure.rank()));
  return measure.Of(
      FindTail(changes.get(), {}, Counting::kWhole, {0, count, measure.rank()}, scratch));
}

TEST_CASE("1,000 scenarios at 99% give the 10th worst, not the 11th") {
  CHECK(TailSize(1'000, Number("0.99")) == Decimal(10));
  CHECK(MeasureOfLosses(Measure::kValueAtRisk, 1'000, "0.99") == -9'900);
  CHECK(MeasureOfLosses(Measure::kValueAtRisk, 1'001, "0.99") == -9'900);
}

TEST_CASE("50 scenarios at 99% give the worst") {
  const Measure kind = GENERATE(Measure::kValueAtRisk, Measure::kShortfall, Measure::kWorst);
  CHECK(MeasureOfLosses(kind, 50, "0.99") == -490);
}

TEST_CASE("the shortfall counts the last scenario by its fraction") {
  CHECK(MeasureOfLosses(Measure::kShortfall, 5, "0.75") == -38);
  CHECK(MeasureOfLosses(Measure::kShortfall, 5, "0.6") == -35);
  CHECK(MeasureOfLosses(Measure::kShortfall, 5, "0.7") == -37);  // -36.67, toward the loss
}

}  // namespace
}  // namespace plimsoll
