#include "plimsoll/engine/vector/curve_kernels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "plimsoll/engine/vector/option_kernels.h"
#include "plimsoll/engine/vector/vector_pool.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kLength = 512;

struct Vectors {
  VectorPool::Vector<double> Draw(double low, double high) {
    VectorPool::Vector<double> values = pool.Take<double>();
    std::generate_n(values.get(), kLength, [&] { return low + ((high - low) * dice.Uniform()); });
    return values;
  }

  Dice dice{7};
  VectorPool pool{kLength};
  VectorPool::Vector<double> a = Draw(-1, 1);
  VectorPool::Vector<double> b = Draw(0.1, 2);
  VectorPool::Vector<double> c = Draw(0.1, 2);
  VectorPool::Vector<double> storage = Draw(0, 0);
  std::span<double> out{storage.get(), kLength};
};

TEST_CASE_METHOD(Vectors, "discount factors match std::exp, with one answer on every set") {
  const double weight = GENERATE(0.0, -0.01, -3.0, 230.0);
  std::vector<double> first;
  OnEachInstructionSet([&] {
    Discount(out, a.get(), weight, b.get(), weight);
    if (first.empty()) first.assign(out.begin(), out.end());
    CHECK(std::ranges::equal(out, first));
  });
  double worst = 0;
  for (size_t s = 0; s < kLength; ++s) {
    worst = std::max(worst, std::abs((first[s] / std::exp((weight * a[s]) + (weight * b[s]))) - 1));
  }
  CHECK(worst <= 2 * std::numeric_limits<double>::epsilon());
}

TEST_CASE_METHOD(Vectors, "the pricing sums equal their plain twins bit for bit") {
  std::vector<double> plain(kLength);
  double largest = 0;
  for (size_t s = 0; s < kLength; ++s) {
    plain[s] = (((0.3 * a[s]) + (-1.7 * (b[s] / c[s]) * a[s])) * c[s]) - 0.25;
    largest = std::max(largest, std::abs(plain[s]));
  }
  OnEachInstructionSet([&] {
    std::ranges::fill(out, 0);
    AddScaled(out, 0.3, a.get());
    AddGrowth(out, -1.7, b.get(), c.get(), a.get());
    CHECK(ToChanges(out, c.get(), 0.25) == largest);
    CHECK(std::ranges::equal(out, plain));
  });
}

TEST_CASE_METHOD(Vectors, "a discounted sum of four vectors equals its plain twin, to the bit") {
  std::vector<double> plain(kLength);
  for (size_t s = 0; s < kLength; ++s)
    plain[s] = 1 + (0.7 * ((2 * a[s]) + (0.5 * b[s]) + (-3 * c[s]) + (-0.1 * a[s])) * b[s]);
  OnEachInstructionSet([&] {
    std::ranges::fill(out, 1);
    AddDiscounted(out, 0.7, {{{2, a.get()}, {0.5, b.get()}, {-3, c.get()}, {-0.1, a.get()}}},
                  b.get());
    CHECK(std::ranges::equal(out, plain));
  });
}

TEST_CASE_METHOD(Vectors, "Black's formula equals its plain twin, with one answer on every set") {
  const bool call = GENERATE(true, false);
  const double side = call ? 1 : -1;
  const VectorPool::Vector<double> variances = Draw(0, GENERATE(0.0, 1e-6, 0.05, 9.0));
  a[0] = 0;  // at the money
  std::vector<double> first;
  OnEachInstructionSet([&] {
    Black(out, a.get(), variances.get(), b.get(), {call, 1});
    if (first.empty()) first.assign(out.begin(), out.end());
    CHECK(std::ranges::equal(out, first));
  });
  std::vector<double> plain(kLength);
  for (size_t s = 0; s < kLength; ++s) {
    const double deviation = std::sqrt(variances[s]);
    const auto normal = [&](double half) {
      return std::erfc(-side * ((a[s] / deviation) + (half * deviation)) / std::numbers::sqrt2) / 2;
    };
    const double forward = std::exp(a[s]);
    plain[s] = b[s] * (deviation == 0 ? std::max(0.0, side * (forward - 1))
                                      : side * ((forward * normal(0.5)) - normal(-0.5)));
  }
  CHECK_THAT(first, Catch::Approx(plain).epsilon(0).margin(1e-14));
}

TEST_CASE_METHOD(Vectors, "a value that is not finite makes the largest change infinite") {
  const double bad =
      GENERATE(std::numeric_limits<double>::quiet_NaN(), -std::numeric_limits<double>::infinity());
  const size_t place = GENERATE(size_t{0}, size_t{3}, kLength - 1);
  OnEachInstructionSet([&] {
    std::ranges::fill(out, 1);
    out[place] = bad;
    CHECK(std::isinf(ToChanges(out, b.get(), 0)));
  });
}

}  // namespace
}  // namespace plimsoll
