#include "plimsoll/engine/vector/estimate_kernels.h"

#include <cmath>
#include <numbers>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/estimate_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

// So many registers are worked on at once, which spreads the cost of reading each term.
constexpr size_t kRegisters = std::min<size_t>(4, kEstimateBlock / kFloatLanes);
constexpr size_t kAtOnce = kRegisters * kFloatLanes;
using Registers = std::array<FloatLanes, kRegisters>;

template <typename Work>
HWY_INLINE void ForEachRegister(const Work& work) {
#pragma GCC unroll 4
  for (size_t r = 0; r < kRegisters; ++r) work(r);
}

HWY_INLINE FloatLanes LoadRegister(const float* values, size_t r) {
  return hn::LoadU(kFloats, values + (r * kFloatLanes));
}

// A long chain of dependent steps leaves the processor idle. So each step of the functions below is
// taken for all the registers before the next.
template <typename Work>
HWY_INLINE Registers MapRegisters(const Work& work) {
  Registers results;
  ForEachRegister([&](size_t r) HWY_ATTR { results[r] = work(r); });
  return results;
}

// The coefficients start with that of the highest power.
HWY_INLINE Registers Polynomial(const std::array<float, 7>& coefficients, const Registers& x) {
  Registers sums = MapRegisters([&](size_t /*r*/) HWY_ATTR { return SplatFloat(coefficients[0]); });
#pragma GCC unroll 6
  for (size_t i = 1; i < coefficients.size(); ++i) {
    sums = MapRegisters(
        [&](size_t r) HWY_ATTR { return PlusProduct(SplatFloat(coefficients[i]), sums[r], x[r]); });
  }
  return sums;
}

// Returns exp(x), to a relative error of 1e-6 + 2e-7 |x|, for x within +-80.
HWY_INLINE Registers RoughExp(const Registers& x) {
  const FloatLanes shift = SplatFloat(0x1.8p23F);
  const Registers shifted = MapRegisters([&](size_t r) HWY_ATTR {
    return PlusProduct(shift, x[r], SplatFloat(std::numbers::log2e_v<float>));
  });
  const Registers series = Polynomial({1.F / 720, 1.F / 120, 1.F / 24, 1.F / 6, 0.5F, 1, 1},
                                      MapRegisters([&](size_t r) HWY_ATTR {
                                        return PlusProduct(x[r], hn::Sub(shifted[r], shift),
                                                           SplatFloat(-std::numbers::ln2_v<float>));
                                      }));
  return MapRegisters([&](size_t r) HWY_ATTR {
    return hn::BitCast(kFloats, hn::Add(hn::BitCast(kSteps, series[r]),
                                        hn::ShiftLeft<23>(hn::BitCast(kSteps, shifted[r]))));
  });
}

// Returns the normal distribution function by formula 26.2.19 of Abramowitz and Stegun, whose own
// error is below 1.5e-7. Rounding adds at most 1.5e-5 of the result.
HWY_INLINE Registers RoughNormal(const Registers& x) {
  Registers powers = Polynomial(
      {0.0000053830F, 0.0000488906F, 0.0000380036F, 0.0032776263F, 0.0211410061F, 0.0498673470F, 1},
      MapRegisters([&](size_t r) HWY_ATTR { return hn::Min(hn::Abs(x[r]), SplatFloat(7)); }));
#pragma GCC unroll 4
  for (int squarings = 0; squarings < 4; ++squarings)
    powers = MapRegisters([&](size_t r) HWY_ATTR { return hn::Mul(powers[r], powers[r]); });
  return MapRegisters([&](size_t r) HWY_ATTR {
    const FloatLanes tail = hn::Div(SplatFloat(0.5F), powers[r]);
    return hn::IfThenElse(hn::Lt(x[r], hn::Zero(kFloats)), tail, hn::Sub(SplatFloat(1), tail));
  });
}

// Adds up the bounds of kAtOnce scenarios.
class BoundSums {
 public:
  HWY_INLINE BoundSums(const OrderEstimate& estimate, const float* const* columns, size_t at)
      : columns_(columns), at_(at) {
    ForEachRegister([&](size_t r) HWY_ATTR {
      lows[r] = SplatFloat(-estimate.slack);
      highs[r] = SplatFloat(estimate.slack);
    });
    size_t slope = 0;
    size_t bend = 0;
    for (const OrderEstimate::Part& part : estimate.parts) {
      AddPart(part, {estimate.slopes.data() + slope, part.slopes_end - slope},
              {estimate.bends.data() + bend, part.bends_end - bend});
      slope = part.slopes_end;
      bend = part.bends_end;
    }
    if (estimate.option) AddOption(*estimate.option);
  }

  Registers lows;
  Registers highs;

 private:
  HWY_INLINE Registers SumOf(float start, std::span<const OrderEstimate::Slope> slopes) const {
    Registers sums;
    ForEachRegister([&](size_t r) HWY_ATTR { sums[r] = SplatFloat(start); });
    for (const OrderEstimate::Slope& slope : slopes) {
      const float* moves = columns_[slope.column] + at_;
      const FloatLanes weight = SplatFloat(slope.weight);
      ForEachRegister([&](size_t r) HWY_ATTR {
        sums[r] = PlusProduct(sums[r], weight, LoadRegister(moves, r));
      });
    }
    return sums;
  }

  HWY_INLINE void AddPart(const OrderEstimate::Part& part,
                          std::span<const OrderEstimate::Slope> slopes,
                          std::span<const OrderEstimate::Bend> bends) {
    Registers low = SumOf(0, slopes);
    Registers high = low;
    for (const OrderEstimate::Bend& bend : bends) {
      const float* first = columns_[bend.columns[0]] + at_;
      const float* second = columns_[bend.columns[1]] + at_;
      ForEachRegister([&](size_t r) HWY_ATTR {
        const FloatLanes product = hn::Mul(LoadRegister(first, r), LoadRegister(second, r));
        low[r] = PlusProduct(low[r], SplatFloat(-bend.down), product);
        high[r] = PlusProduct(high[r], SplatFloat(bend.up), product);
      });
    }
    if (!part.rate_moves) {
      ForEachRegister([&](size_t r) HWY_ATTR {
        lows[r] = PlusProduct(lows[r], SplatFloat(part.rate_today), low[r]);
        highs[r] = PlusProduct(highs[r], SplatFloat(part.rate_today), high[r]);
      });
      return;
    }
    const float* moves = columns_[part.exchange_rate] + at_;
    ForEachRegister([&](size_t r) HWY_ATTR {
      const FloatLanes move = LoadRegister(moves, r);
      const FloatLanes rate = hn::Add(SplatFloat(part.rate_today), move);
      const FloatLanes of_rate = hn::Mul(move, SplatFloat(part.value));
      lows[r] = hn::Add(lows[r], PlusProduct(of_rate, rate, low[r]));
      highs[r] = hn::Add(highs[r], PlusProduct(of_rate, rate, high[r]));
    });
  }

  HWY_INLINE void AddOption(const OrderEstimate::Option& option) {
    // The deviation carries the side's sign, and so do d1 and d2.
    const Registers variance = SumOf(0, option.variance);
    const Registers deviation = MapRegisters([&](size_t r) HWY_ATTR {
      return hn::Mul(SplatFloat(option.side), hn::Sqrt(hn::Max(variance[r], SplatFloat(1e-24F))));
    });
    const Registers moneyness = SumOf(option.moneyness, option.moneyness_slopes);
    const Registers d1 = MapRegisters([&](size_t r) HWY_ATTR {
      return PlusProduct(hn::Div(moneyness[r], deviation[r]), SplatFloat(0.5F), deviation[r]);
    });
    const Registers forward = RoughExp(moneyness);
    const Registers delta = RoughNormal(d1);
    const Registers paid =
        RoughNormal(MapRegisters([&](size_t r) HWY_ATTR { return hn::Sub(d1[r], deviation[r]); }));
    const Registers discount = RoughExp(SumOf(option.log_discount, option.discount_slopes));
    const FloatLanes scale = SplatFloat(option.side * option.scale);
    const FloatLanes of_terms = SplatFloat(std::abs(option.scale) * option.error_of_terms);
    const FloatLanes of_prices = SplatFloat(std::abs(option.scale) * option.error_of_prices);
    ForEachRegister([&](size_t r) HWY_ATTR {
      const FloatLanes received = hn::Mul(forward[r], delta[r]);
      const FloatLanes change = PlusProduct(SplatFloat(-option.today), hn::Mul(scale, discount[r]),
                                            hn::Sub(received, paid[r]));
      const FloatLanes error = PlusProduct(PlusProduct(of_prices, of_prices, forward[r]), of_terms,
                                           hn::Add(received, paid[r]));
      lows[r] = hn::Add(lows[r], hn::NegMulAdd(error, discount[r], change));
      highs[r] = hn::Add(highs[r], PlusProduct(change, error, discount[r]));
    });
  }

  const float* const* columns_;
  size_t at_;
};

HWY_FLATTEN void FindBoundsOnTarget(const OrderEstimate& estimate, const float* const* columns,
                                    size_t begin, std::span<float> lows, float* highs) {
  for (size_t at = 0; at < lows.size(); at += kAtOnce) {
    const BoundSums sums(estimate, columns, begin + at);
    ForEachRegister([&](size_t r) HWY_ATTR {
      hn::StoreU(sums.lows[r], kFloats, &lows[at + (r * kFloatLanes)]);
      if (highs != nullptr) hn::StoreU(sums.highs[r], kFloats, highs + at + (r * kFloatLanes));
    });
  }
}

HWY_FLATTEN void PostBoundsOnTarget(const OrderEstimate& estimate, const float* const* columns,
                                    size_t begin, float fall, int shift, Direction direction,
                                    std::span<int32_t> lows, int32_t* highs) {
  // A code's sums are seldom in the cache, so they are fetched this many elements ahead.
  constexpr size_t kAhead = 512;
  // Each step below is symmetric about zero, so the opposite sign gives just the opposite number.
  const float sign = direction == Direction::kOn ? 1 : -1;
  const FloatLanes steps_in_tick = SplatFloat(std::ldexp(sign, -shift));
  const auto loss_of = [](FloatLanes bound) HWY_ATTR { return hn::Min(bound, hn::Zero(kFloats)); };
  const auto post = [](FloatLanes steps, int32_t* sums) HWY_ATTR {
    hn::StoreU(hn::Add(hn::LoadU(kSteps, sums), CutToSteps(steps)), kSteps, sums);
  };
  for (size_t at = 0; at < lows.size(); at += kAtOnce) {
    for (size_t line = 0; line < kAtOnce; line += 16) {
      __builtin_prefetch(lows.data() + at + line + kAhead, 1);
      __builtin_prefetch(highs + at + line + kAhead, 1);
    }
    const BoundSums sums(estimate, columns, begin + at);
    ForEachRegister([&](size_t r) HWY_ATTR {
      // Cutting toward zero rounds a loss up, and so the low bound first loses a whole step.
      const FloatLanes low = loss_of(hn::Max(sums.lows[r], SplatFloat(-fall)));
      post(PlusProduct(SplatFloat(-sign), low, steps_in_tick), &lows[at + (r * kFloatLanes)]);
      post(hn::Mul(loss_of(sums.highs[r]), steps_in_tick), highs + at + (r * kFloatLanes));
    });
  }
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(FindBoundsOnTarget);
HWY_EXPORT(PostBoundsOnTarget);

void FindBounds(const OrderEstimate& estimate, const float* const* columns, size_t begin,
                std::span<float> lows, float* highs) {
  HWY_DYNAMIC_DISPATCH(FindBoundsOnTarget)(estimate, columns, begin, lows, highs);
}

void PostBounds(const OrderEstimate& estimate, const float* const* columns, size_t begin,
                float fall, int shift, Direction direction, std::span<int32_t> lows,
                int32_t* highs) {
  HWY_DYNAMIC_DISPATCH(PostBoundsOnTarget)(estimate, columns, begin, fall, shift, direction, lows,
                                           highs);
}

}  // namespace plimsoll
#endif
