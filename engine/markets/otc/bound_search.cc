#include "plimsoll/engine/markets/otc/bound_search.h"

#include <algorithm>
#include <numeric>

namespace plimsoll {
namespace {

// A bracket is narrowed to about 2^-bits of its size. That of a ceiling may be much wider.
constexpr int kEdgeBits = 11;
constexpr int kCeilingBits = 6;

Swing SwingOfTrial(const BoundedSums& sums) {
  if (sums.trial == nullptr) return {};
  const auto largest = [&](Direction direction) {
    return static_cast<double>(LargestFall(*sums.trial, Counting::kWhole, direction, sums.segment));
  };
  return {largest(Direction::kOn), largest(Direction::kOff)};
}

// Returns twice the most that an exact result can lie outside its bounds. That comes from the rough
// values, from rounding a trial to a tick, and from adding up floats.
double DoubleErrorOf(const BoundedSums& sums, const Swing& trial) {
  const double step = std::ldexp(1.0, sums.shift);
  const double largest = (step * kLargestRough) + trial.fall + trial.rise +
                         (sums.unposted != nullptr ? sums.unposted->largest() : 0);
  return 2 * ((step * sums.rough_error / kErrorOfStep) + 1 + (largest * 0x1p-20));
}

Bracket Widened(Bracket edge, double down, double up) {
  return {static_cast<float>(edge.low - down), static_cast<float>(edge.high + up)};
}

// The bracket is open above if the scenarios are too few to hold the tail.
Bracket EdgeOf(const BoundedScenarios& scenarios, size_t rank) {
  if (scenarios.count < rank) return {-kNoBound, kNoBound};
  scenarios.Pad();
  const size_t padded = RoundUpToBoundBlock(scenarios.count);
  return {BracketRank({scenarios.lows, padded}, rank, kEdgeBits).low,
          BracketRank({scenarios.highs, padded}, rank, kEdgeBits).high};
}

// Copies to `kept` the scenarios whose bounds meet the bracket, and counts those wholly below it.
// `kept` may be `all` itself.
size_t KeepNear(Bracket near, const BoundedScenarios& all, BoundedScenarios& kept) {
  size_t below = 0;
  size_t count = 0;
  for (size_t i = 0; i < all.count; ++i) {
    const float low = all.lows[i];
    const float high = all.highs[i];
    kept.places[count] = all.places[i];
    kept.lows[count] = low;
    kept.highs[count] = high;
    below += static_cast<size_t>(high < near.low);
    count += static_cast<size_t>(high >= near.low) & static_cast<size_t>(low <= near.high);
  }
  kept.count = count;
  return below;
}

float MostOfTrial(Counting counting) { return counting == Counting::kWhole ? kNoBound : 0; }

}  // namespace

BoundSearch::BoundSearch(const Layout& layout, const RoughLayout& rough, const FactorMoves& moves)
    : layout_(&layout), rough_(&rough), moves_(&moves) {
  size_t longest = 0;
  size_t room = 0;
  for (const RoughLayout::Part& part : rough.parts) {
    longest = std::max(longest, part.count);
    room = std::max(room, (2 * part.list_room) + kBoundBlock);
  }
  all_lows_.resize(longest);
  folded_.resize(longest);
  places_.resize(room);
  for (std::vector<float>* bounds : {&lows_, &highs_, &trial_lows_, &trial_highs_})
    bounds->resize(room);
  exact_.resize(room);
}

size_t BoundSearch::RankOf(const BoundedSums& sums) const {
  return layout_->segments[sums.segment].measure.rank();
}

std::optional<Tail> BoundSearch::FromList(const BoundedSums& sums, Watchlists& lists,
                                          FormulaRunner& runner) {
  const Watchlists::Summary& summary = lists.SummaryOf(sums.segment);
  const Swing swing = SwingOfTrial(sums);
  const double error = DoubleErrorOf(sums, swing);
  // The trial moves both a scenario and the edge, and they can move toward each other.
  const double reach = error + swing.fall + (sums.counting == Counting::kWhole ? swing.rise : 0);
  Bracket near = Widened(summary.edge, reach, reach);
  if (!(near.high < summary.ceiling)) return std::nullopt;
  if (layout_->segments[sums.segment].measure.needs_sum()) near.low = -kNoBound;

  BoundedScenarios candidates = Candidates();
  const size_t rank = RankOf(sums) - KeepNear(near, lists.Of(sums.segment), candidates);
  if (sums.trial == nullptr) return FindExactly(sums, candidates, rank, near, runner);
  BoundTrial(sums, candidates, runner);
  for (size_t i = 0; i < candidates.count; ++i) {
    candidates.lows[i] += std::min(trial_lows_[i], MostOfTrial(sums.counting));
    candidates.highs[i] += std::min(trial_highs_[i], MostOfTrial(sums.counting));
  }
  return FindExactly(sums, candidates, rank, Widened(EdgeOf(candidates, rank), error, error),
                     runner);
}

std::optional<Tail> BoundSearch::FromAll(const BoundedSums& sums, FormulaRunner& runner) {
  const size_t rank = RankOf(sums);
  const size_t room = 2 * rough_->parts[sums.segment].list_room;
  const double error = DoubleErrorOf(sums, SwingOfTrial(sums));
  const std::span<const float> lows = BoundAll(sums);
  BoundedScenarios candidates = Candidates();
  float ceiling = CeilingFor(lows, rank + (rank / 4) + 8);
  // If the first ceiling proves too low, the bracket says what is enough.
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (!Collect(sums, lows, ceiling, room, candidates, runner)) break;
    const Bracket edge = Widened(EdgeOf(candidates, rank), error, error);
    if (edge.high < ceiling) return FindExactly(sums, candidates, rank, edge, runner);
    ceiling = candidates.count < rank ? CeilingFor(lows, 3 * rank) : Widened(edge, 0, error).high;
  }
  return std::nullopt;
}

void BoundSearch::Refresh(BoundedSums sums, Watchlists& lists, FormulaRunner& runner) {
  sums.trial = nullptr;
  const size_t rank = RankOf(sums);
  const std::span<const float> lows = BoundAll(sums);
  BoundedScenarios list = lists.Of(sums.segment);
  Watchlists::Summary& summary = lists.SummaryOf(sums.segment);
  summary = {.edge = {-kNoBound, kNoBound}};
  for (const size_t wanted : {(2 * rank) + 8, rank + 8}) {
    summary.ceiling = CeilingFor(lows, wanted);
    if (!Collect(sums, lows, summary.ceiling, rough_->parts[sums.segment].list_room, list, runner))
      continue;
    summary.count = static_cast<uint32_t>(list.count);
    summary.edge = EdgeOf(list, rank);
    return;
  }
}

std::span<const float> BoundSearch::BoundAll(const BoundedSums& sums) {
  const Segment& segment = layout_->segments[sums.segment];
  const RoughLayout::Part& part = rough_->parts[sums.segment];
  const std::span lows(all_lows_.data(), part.count);
  BoundParts parts{.rough = sums.rough, .rough_step = std::ldexp(1.F, sums.shift)};
  if (sums.unposted != nullptr) {
    parts.unposted = sums.unposted->lows() + part.begin;
    parts.unposted_step = sums.unposted->step();
  }
  if (const Blend* trial = sums.trial) {
    if (trial->formula != nullptr) {
      FindBounds(trial->formula->EstimateOf(*trial), moves_->columns().data(), part.begin, lows,
                 nullptr);
    } else {
      BlendInFloats(lows.first(RoundUpToLine(segment.count)), *trial, segment.begin);
    }
    parts.trial = lows.data();
    parts.most_of_trial = MostOfTrial(sums.counting);
  }
  AddUpBounds(lows, parts);
  std::ranges::fill(lows.subspan(segment.count), kNoBound);
  return lows;
}

// The lows are folded into about three times as many groups as are wanted. Few groups then hold two
// of the worst scenarios, so the groups' lowest values rank nearly as the scenarios do.
float BoundSearch::CeilingFor(std::span<const float> lows, size_t wanted) {
  const std::span groups(folded_.data(), std::min(lows.size(), RoundUpToBoundBlock(3 * wanted)));
  FoldToLowest(lows, groups);
  return BracketRank(groups, wanted, kCeilingBits).low;
}

bool BoundSearch::Collect(const BoundedSums& sums, std::span<const float> lows, float ceiling,
                          size_t room, BoundedScenarios& out, FormulaRunner& runner) {
  const size_t count = FindBelow(lows, ceiling, places_);
  if (count > room) return false;
  out.count = count;
  const float step = std::ldexp(1.F, sums.shift);
  for (size_t i = 0; i < count; ++i) {
    const uint32_t place = places_[i];
    out.places[i] = place;
    out.lows[i] = lows[place];
    out.highs[i] = static_cast<float>(sums.rough[place]) * step;
  }
  if (sums.unposted != nullptr) {
    const int32_t* highs = sums.unposted->highs() + rough_->parts[sums.segment].begin;
    const float unposted_step = sums.unposted->step();
    for (size_t i = 0; i < count; ++i)
      out.highs[i] += static_cast<float>(highs[places_[i]]) * unposted_step;
  }
  if (sums.trial == nullptr) return true;
  BoundTrial(sums, out, runner);
  for (size_t i = 0; i < count; ++i)
    out.highs[i] += std::min(trial_highs_[i], MostOfTrial(sums.counting));
  return true;
}

void BoundSearch::BoundTrial(const BoundedSums& sums, const BoundedScenarios& scenarios,
                             FormulaRunner& runner) {
  const Blend& trial = *sums.trial;
  if (trial.formula != nullptr) {
    return runner.FindBoundsAt(trial.formula->EstimateOf(trial), rough_->parts[sums.segment].begin,
                               {scenarios.places, scenarios.count}, trial_lows_.data(),
                               trial_highs_.data());
  }
  const size_t begin = layout_->segments[sums.segment].begin;
  for (size_t i = 0; i < scenarios.count; ++i)
    trial_lows_[i] = trial_highs_[i] = static_cast<float>(trial.At(begin + scenarios.places[i]));
}

Tail BoundSearch::FindExactly(const BoundedSums& sums, BoundedScenarios scenarios, size_t rank,
                              Bracket edge, FormulaRunner& runner) {
  const Segment& segment = layout_->segments[sums.segment];
  if (segment.measure.needs_sum()) edge.low = -kNoBound;
  const size_t before = rank - KeepNear(edge, scenarios, scenarios) - 1;
  const std::span places(scenarios.places, scenarios.count);
  // A bound that failed would leave the edge among the scenarios that were set aside.
  PLIMSOLL_CHECK(before < places.size());

  const Blend* trial = sums.trial;
  for (const uint32_t place : places) __builtin_prefetch(sums.exact + segment.begin + place);
  for (size_t done = 0; done < places.size(); done += FormulaRunner::kBatch) {
    const std::span batch =
        places.subspan(done, std::min(FormulaRunner::kBatch, places.size() - done));
    runner.Pick(segment.begin, batch);
    if (trial != nullptr && trial->formula != nullptr)
      runner.AddToPicked(trial->formula->formula(), LegWeights(*trial), sums.counting);
    for (size_t i = 0; i < batch.size(); ++i)
      exact_[done + i] = sums.exact[segment.begin + batch[i]] + runner.SumAt(i);
  }
  if (trial != nullptr && trial->formula == nullptr) {
    for (size_t i = 0; i < places.size(); ++i)
      exact_[i] += Posted(trial->At(segment.begin + places[i]), sums.counting);
  }
  for (const StandardChange& change : sums.pending) {
    for (size_t i = 0; i < places.size(); ++i) exact_[i] += change.At(segment.begin + places[i]);
  }
  if (sums.unposted != nullptr)
    sums.unposted->AddLosses(sums.segment, places, exact_.data(), runner);

  std::nth_element(exact_.data(), exact_.data() + before, exact_.data() + places.size());
  return {exact_[before], std::accumulate(exact_.data(), exact_.data() + before, Int128())};
}

}  // namespace plimsoll
