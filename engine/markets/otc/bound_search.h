#pragma once

#include <optional>
#include <vector>

#include "plimsoll/engine/markets/otc/shortlist.h"
#include "plimsoll/engine/markets/otc/unposted_orders.h"
#include "plimsoll/engine/markets/otc/watchlists.h"

// Finds a segment's exact tail when each scenario has bounds of its own, as it does once an order
// that is not standard is tried or is open.
//
// The edge of the tail lies between the rank-th smallest low bound and the rank-th smallest high
// bound. A scenario whose bounds lie wholly below or above that bracket cannot be the edge, so only
// the others are worked out exactly. docs/pruned-check.md has an example.
namespace plimsoll {

// One segment of a code's sums, with perhaps one more deal on trial.
struct BoundedSums {
  size_t segment = 0;
  const Rough* rough = nullptr;  // These are the segment's own rough values, in steps of 2^shift.
  int shift = 0;
  RoughError rough_error = 0;
  const Ticks* exact = nullptr;
  std::span<const StandardChange> pending;
  UnpostedOrders* unposted = nullptr;  // This is null if there are none.
  const Blend* trial = nullptr;
  Counting counting = Counting::kWhole;
};

// One thread's scratch memory for that search. The arguments must outlive it.
class BoundSearch {
 public:
  BoundSearch(const Layout& layout, const RoughLayout& rough, const FactorMoves& moves);

  // Makes the segment's watchlist, leaving out any trial.
  void Refresh(BoundedSums sums, Watchlists& lists, FormulaRunner& runner);

  // Both give the exact tail, or nothing if the bounds leave too many candidates. FromList reads
  // only the segment's watchlist, which must be up to date. FromAll bounds every scenario.
  std::optional<Tail> FromList(const BoundedSums& sums, Watchlists& lists, FormulaRunner& runner);
  std::optional<Tail> FromAll(const BoundedSums& sums, FormulaRunner& runner);

 private:
  size_t RankOf(const BoundedSums& sums) const;
  BoundedScenarios Candidates() { return {places_.data(), lows_.data(), highs_.data()}; }
  // Sets `all_lows_` to the low bound of every scenario.
  std::span<const float> BoundAll(const BoundedSums& sums);
  // Gives a ceiling that a little more than `wanted` of the lows are below.
  float CeilingFor(std::span<const float> lows, size_t wanted);
  // Lists the scenarios whose lows are below the ceiling. False if they are more than `room`.
  bool Collect(const BoundedSums& sums, std::span<const float> lows, float ceiling, size_t room,
               BoundedScenarios& out, FormulaRunner& runner);
  // Sets `trial_lows_` and `trial_highs_` for the scenarios.
  void BoundTrial(const BoundedSums& sums, const BoundedScenarios& scenarios,
                  FormulaRunner& runner);
  Tail FindExactly(const BoundedSums& sums, BoundedScenarios scenarios, size_t rank, Bracket edge,
                   FormulaRunner& runner);

  const Layout* layout_;
  const RoughLayout* rough_;
  const FactorMoves* moves_;
  std::vector<float> all_lows_;
  std::vector<float> folded_;
  std::vector<uint32_t> places_;
  std::vector<float> lows_;
  std::vector<float> highs_;
  std::vector<float> trial_lows_;
  std::vector<float> trial_highs_;
  std::vector<Ticks> exact_;
};

}  // namespace plimsoll
