#include "plimsoll/engine/markets/otc/factor_moves.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {
namespace {

// A severity is made for discount factors up to this far off. Later ones get a looser bound.
constexpr double kLongestUsualYears = 30;
// A usual move is at least this share of the curve's largest, so that a pillar that hardly moves
// does not make its mere rounding look violent.
constexpr double kLeastUsualShare = 1e-3;
// A larger move counts as infinite, since products of it could overflow a float.
constexpr double kLargestMove = 1e12;

double RootMeanSquare(std::span<const double> moves) {
  double sum = 0;
  for (const double move : moves) sum += move * move;
  return std::sqrt(sum / static_cast<double>(moves.size()));
}

FactorMoves::Extent ExtentOver(std::span<const double> moves) {
  FactorMoves::Extent extent;
  for (const double move : moves) {
    extent.lowest = std::min(extent.lowest, move);
    extent.highest = std::max(extent.highest, move);
  }
  if (extent.largest() > kLargestMove) extent.highest = std::numeric_limits<double>::infinity();
  return extent;
}

void WriteMoves(const double* levels, const Layout& layout, std::span<double> moves) {
  const double today = levels[layout.today];
  std::transform(levels, levels + moves.size(), moves.begin(),
                 [&](double level) { return level - today; });
}

// Raises each of `most` to the move's size in units of `usual`.
void RaiseTo(std::span<const double> moves, double usual, std::span<double> most) {
  const double in_units = 1 / usual;
  for (size_t s = 0; s < most.size(); ++s)
    most[s] = std::max(most[s], std::abs(moves[s]) * in_units);
}

}  // namespace

FactorMoves::FactorMoves(const FactorVectors& factors, const Layout& layout,
                         const RoughLayout& rough)
    : everywhere_(layout.segments.size()), length_(rough.length) {
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    begins_.push_back(rough.parts[i].is_rough() ? rough.parts[i].begin : length_);
    if (!rough.parts[i].is_rough()) length_ += RoundUpToBlock(layout.segments[i].count);
  }
  const auto given = static_cast<Column>(factors.columns().size());
  const size_t count = given + (2 * factors.curve_count());
  storage_.resize(count * length_ / kRoughBlock);
  columns_.resize(count);
  facts_.resize(count);
  extents_.resize(count * (everywhere_ + 1));
  std::vector<double> moves(layout.length);
  for (Column column = 0; column < given; ++column) {
    WriteMoves(factors.columns()[column], layout, moves);
    ColumnFacts& facts = facts_[column];
    facts.today = factors.columns()[column][layout.today];
    facts.usual = RootMeanSquare(moves);
    Store(column, moves, factors.IsVolatility(column) ? facts.today : 0, layout);
  }
  for (size_t curve = 0; curve < factors.curve_count(); ++curve) {
    AddSeverities(factors, static_cast<CurveId>(curve), given + static_cast<Column>(2 * curve),
                  layout);
  }
}

void FactorMoves::Store(Column column, std::span<const double> moves, double offset,
                        const Layout& layout) {
  float* const out = reinterpret_cast<float*>(storage_.data()) + (column * length_);
  columns_[column] = out;
  // The padding holds today's market, so that no bound there is beyond an order's largest loss.
  std::fill_n(out, length_, static_cast<float>(std::min(offset, kLargestMove)));
  Extent* const extents = &extents_[column * (everywhere_ + 1)];
  extents[everywhere_] = ExtentOver(moves);
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    const std::span part = moves.subspan(layout.segments[i].begin, layout.segments[i].count);
    extents[i] = ExtentOver(part);
    std::ranges::transform(part, out + begins_[i], [&](double move) {
      return static_cast<float>(std::clamp(move + offset, -kLargestMove, kLargestMove));
    });
  }
}

// Let m be the largest of a scenario's moves, each in units of its usual one. An exponent whose
// usual size is s then changes by at most m s. The severity is u = (exp(m w) - 1) / w for the
// widest spread w, and since exp is convex, exp(m s) - 1 <= s u for every s up to w.
void FactorMoves::AddSeverities(const FactorVectors& factors, CurveId curve, Column severity,
                                const Layout& layout) {
  const auto [first, end] = factors.PillarColumns(curve);
  double largest_usual = std::numeric_limits<double>::min() / kLeastUsualShare;
  for (Column pillar = first; pillar < end; ++pillar)
    largest_usual = std::max(largest_usual, facts_[pillar].usual);
  const double least_usual = kLeastUsualShare * largest_usual;

  std::array<std::vector<double>, 2> most;  // The first is over moves, and the second over twists.
  most.fill(std::vector<double>(layout.length));
  std::vector<double> moves(layout.length);
  std::vector<double> twists(layout.length);
  for (Column pillar = first; pillar < end; ++pillar) {
    ColumnFacts& facts = facts_[pillar];
    moves.swap(twists);
    WriteMoves(factors.columns()[pillar], layout, moves);
    facts.severity = severity;
    facts.usual = std::max(facts.usual, least_usual);
    RaiseTo(moves, facts.usual, most[0]);
    if (pillar == first) continue;
    std::ranges::transform(moves, twists, twists.begin(), std::minus());
    facts.usual_twist = std::max(RootMeanSquare(twists), least_usual);
    RaiseTo(twists, facts.usual_twist, most[1]);
  }
  RaiseTo(most[0], 1, most[1]);

  for (const Column column : {severity, severity + 1}) {
    std::vector<double>& values = most[column - severity];
    const double widest = kLongestUsualYears * facts_[end - 1].usual;
    facts_[column].widest_spread = widest;
    facts_[column].most_usual_moves = std::ranges::max(values);
    for (double& value : values) value = portable::Expm1(value * widest) / widest;
    Store(column, values, 0, layout);
  }
}

// A spread s above the widest one, w, obeys exp(m s) - 1 <= s u exp(m (s - w)).
FactorMoves::Spread FactorMoves::Widened(Column severity, double spread) const {
  const ColumnFacts& facts = facts_[severity];
  if (spread > facts.widest_spread)
    spread *= portable::Exp(facts.most_usual_moves * (spread - facts.widest_spread));
  return {severity, spread};
}

FactorMoves::Spread FactorMoves::OfDiscount(const Interpolated& log_discount) const {
  const auto& [columns, weights] = log_discount;
  return Widened(facts_[columns[0]].severity,
                 (std::abs(weights[0]) * facts_[columns[0]].usual) +
                     (std::abs(weights[1]) * facts_[columns[1]].usual));
}

// The weights of two close dates nearly cancel. So the exponent is written as the first pillar's
// move, plus the twist at each later pillar, each times the weights from that pillar on.
FactorMoves::Spread FactorMoves::OfGrowth(const Interpolated& from, const Interpolated& to) const {
  const Column first = std::min(from.columns[0], to.columns[0]);
  double spread = 0;
  double weight = 0;
  for (Column pillar = std::max(from.columns[1], to.columns[1]);; --pillar) {
    for (size_t side = 0; side < 2; ++side) {
      if (from.columns[side] == pillar) weight += from.weights[side];
      if (to.columns[side] == pillar) weight -= to.weights[side];
    }
    if (pillar == first) break;
    spread += std::abs(weight) * facts_[pillar].usual_twist;
  }
  return Widened(facts_[first].severity + 1, spread + (std::abs(weight) * facts_[first].usual));
}

}  // namespace plimsoll
