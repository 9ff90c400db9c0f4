#pragma once

#include <vector>

#include "plimsoll/engine/markets/otc/factor_vectors.h"
#include "plimsoll/engine/scenario/sketch.h"

namespace plimsoll {

// What an OrderEstimate reads: how far each column of the FactorVectors moves from today in each
// scenario, as floats. The long segments lie as in the RoughLayout, and the short ones follow.
// Immutable.
//
// Each curve adds two columns of its own, its *severities*. They say how violent a scenario is for
// the whole curve, and so bound what a straight line misses. docs/pruned-check.md derives them.
class FactorMoves {
 public:
  // A column's lowest and highest move over some scenarios. Zero always lies between them.
  struct Extent {
    double largest() const { return std::max(-lowest, highest); }

    double lowest = 0;
    double highest = 0;
  };

  // With u for a severity, an exponent x that has this spread obeys exp(|x|) - 1 <= spread x u in
  // every scenario.
  struct Spread {
    Column severity = 0;
    double spread = 0;
  };

  FactorMoves(const FactorVectors& factors, const Layout& layout, const RoughLayout& rough);

  // A squared volatility is given as its level, since a move could cancel nearly all its digits.
  std::span<const float* const> columns() const { return columns_; }
  size_t BeginOf(size_t segment) const { return begins_[segment]; }
  double Today(Column column) const { return facts_[column].today; }
  // This number stands for all the places of the layout, where a segment's is asked for.
  size_t everywhere() const { return everywhere_; }
  const Extent& ExtentOf(Column column, size_t segment) const {
    return extents_[(column * (everywhere_ + 1)) + segment];
  }

  // These give the spread of the change in ln P, and in ln(P(from) / P(to)) on one curve.
  Spread OfDiscount(const Interpolated& log_discount) const;
  Spread OfGrowth(const Interpolated& from, const Interpolated& to) const;

 private:
  struct ColumnFacts {
    double today = 0;
    // For a pillar, these are the usual sizes of its move, and of the difference between its move
    // and that of the pillar before it.
    double usual = 0;
    double usual_twist = 0;
    Column severity = 0;  // This is the first of its curve's two.
    // For a severity, these are the spread up to which it holds as it is, and the most that any
    // scenario's move is in units of the usual one.
    double widest_spread = 0;
    double most_usual_moves = 0;
  };

  struct alignas(64) Block {
    std::array<float, kRoughBlock> values;
  };

  void Store(Column column, std::span<const double> moves, double offset, const Layout& layout);
  void AddSeverities(const FactorVectors& factors, CurveId curve, Column severity,
                     const Layout& layout);
  Spread Widened(Column severity, double spread) const;

  size_t everywhere_;
  std::vector<size_t> begins_;
  size_t length_;
  std::vector<Block> storage_;
  std::vector<const float*> columns_;
  std::vector<ColumnFacts> facts_;
  std::vector<Extent> extents_;
};

}  // namespace plimsoll
