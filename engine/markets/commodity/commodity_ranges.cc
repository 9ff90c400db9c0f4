#include "plimsoll/engine/markets/commodity/commodity_ranges.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace plimsoll {
namespace {

constexpr double kPercentDaysInYear = 36'500;
constexpr double kLargestShift = 10;
constexpr size_t kMostShifts = 1'000;

// Rounding to nine places also keeps a price that is on a bound from falling a bit outside it.
Decimal ToPlaces(double value) {
  constexpr double kMost = 1e17;
  return Decimal::FromDouble(std::clamp(value, -kMost, kMost)).value_or(Decimal());
}

Band BandAround(double centre, double down, double up) {
  return {ToPlaces(centre - down), ToPlaces(centre + up)};
}

BandsByLevel BandsAround(double centre, const Reach& reach) {
  BandsByLevel bands;
  for (size_t j = 0; j < kRiskLevels; ++j)
    bands[j] = BandAround(centre, reach.down[j], reach.up[j]);
  return bands;
}

}  // namespace

CommodityRanges::CommodityRanges(Commodity commodity) : commodity_(std::move(commodity)) {
  for (size_t j = 0; j < kRiskLevels; ++j) {
    market_.down[j] = market_.up[j] = commodity_.price * commodity_.margin_rates[j];
  }
  for (const KeyTerm& term : commodity_.terms) interest_.push_back({term.risk, term.risk});
  for (const AppliedShift& shift : commodity_.shifts) Apply(shift);
}

void CommodityRanges::Apply(const AppliedShift& shift) {
  const bool up = shift.side == Bound::kUpper;
  const auto extend = [&](Reach& reach, double width) {
    for (double& distance : up ? reach.up : reach.down) distance += shift.size * width;
  };
  if (shift.kind == ShiftKind::kPrice) {
    (up ? corridor_up_ : corridor_down_) +=
        shift.size * OpeningPriceWidth(commodity_.terms.front().days);
    extend(market_, OpeningPriceWidth(shift.days));
  } else {
    const auto term = std::ranges::find(commodity_.terms, shift.days, &KeyTerm::days);
    extend(interest_.at(static_cast<size_t>(term - commodity_.terms.begin())),
           OpeningSwapWidth(shift.days));
  }
}

CommodityRanges::Rates CommodityRanges::RatesAt(int days) const {
  const std::vector<KeyTerm>& terms = commodity_.terms;
  const auto later = std::ranges::lower_bound(terms, days, {}, &KeyTerm::days);
  const size_t after = std::min(static_cast<size_t>(later - terms.begin()), terms.size() - 1);
  const bool between = after > 0 && terms[after].days > days;
  const size_t before = between ? after - 1 : after;
  const double share = between ? static_cast<double>(days - terms[before].days) /
                                     (terms[after].days - terms[before].days)
                               : 0;
  const auto mix = [&](double first, double second) { return first + ((second - first) * share); };
  Rates rates{.swap = mix(terms[before].swap, terms[after].swap),
              .opening_risk = mix(terms[before].risk[0], terms[after].risk[0])};
  for (size_t j = 0; j < kRiskLevels; ++j) {
    rates.reach.down[j] = mix(interest_[before].down[j], interest_[after].down[j]);
    rates.reach.up[j] = mix(interest_[before].up[j], interest_[after].up[j]);
  }
  return rates;
}

double CommodityRanges::ToMoney(double rate, int days) const {
  return rate * commodity_.price * days / kPercentDaysInYear;
}

double CommodityRanges::ForwardPrice(int days) const {
  return commodity_.price + ToMoney(RatesAt(days).swap, days);
}

Reach CommodityRanges::InterestReach(int days) const {
  Reach reach = RatesAt(days).reach;
  for (double& distance : reach.down) distance = ToMoney(distance, days);
  for (double& distance : reach.up) distance = ToMoney(distance, days);
  return reach;
}

double CommodityRanges::Charge(double quantity, const Reach& reach) const {
  const ByLevel& distances = quantity > 0 ? reach.down : reach.up;
  const double size = std::abs(quantity);
  const double first = std::min(size, commodity_.concentration_limits[0]);
  const double second = std::min(size, commodity_.concentration_limits[1]);
  return (first * distances[0]) + ((second - first) * distances[1]) +
         ((size - second) * distances[2]);
}

double CommodityRanges::OpeningPriceWidth(int days) const {
  return 2 * ((commodity_.price * commodity_.margin_rates[0] / commodity_.x) +
              (ToMoney(RatesAt(days).opening_risk, days) / commodity_.swapx));
}

double CommodityRanges::OpeningSwapWidth(int far_days) const {
  return 2 * RatesAt(far_days).opening_risk / commodity_.swapx;
}

Band CommodityRanges::PriceCorridor(int days) const {
  const double half = OpeningPriceWidth(days) / 2;
  return BandAround(ForwardPrice(days), half + corridor_down_, half + corridor_up_);
}

Corridors::Swap CommodityRanges::SwapBetween(int near_days, int far_days) const {
  const Rates far = RatesAt(far_days);
  const int length = far_days - near_days;
  const double rate = ((far.swap * far_days) - (RatesAt(near_days).swap * near_days)) / length;
  const double down = far.reach.down[0] / commodity_.swapx;
  const double up = far.reach.up[0] / commodity_.swapx;
  const double money = ForwardPrice(near_days) * length / kPercentDaysInYear;
  return {near_days, far_days, BandAround(rate, down, up),
          BandAround(rate * money, down * money, up * money)};
}

Band CommodityRanges::SwapCorridor(int near_days, int far_days) const {
  return SwapBetween(near_days, far_days).corridor_money;
}

Corridors CommodityRanges::Describe(std::span<const int> days) const {
  std::set<int> all(days.begin(), days.end());
  for (const KeyTerm& term : commodity_.terms) all.insert(term.days);
  Corridors out{commodity_.name, ToPlaces(commodity_.price),
                BandsAround(commodity_.price, market_)};
  for (const int term : all) {
    const Rates rates = RatesAt(term);
    const double swap_money = ToMoney(rates.swap, term);
    out.terms.push_back({term, ToPlaces(rates.swap), ToPlaces(swap_money),
                         BandsAround(rates.swap, rates.reach),
                         BandsAround(swap_money, InterestReach(term)), PriceCorridor(term)});
    for (auto far = all.upper_bound(term); far != all.end(); ++far) {
      out.swaps.push_back(SwapBetween(term, *far));
    }
  }
  return out;
}

bool CommodityRanges::IsNear(ShiftKind kind, Bound side, int days, Decimal quote) const {
  const int first = commodity_.terms.front().days;
  const bool price = kind == ShiftKind::kPrice;
  const Band corridor = price ? PriceCorridor(days) : SwapCorridor(first, days);
  const double zone = price ? commodity_.w * OpeningPriceWidth(days)
                            : commodity_.swapw * OpeningSwapWidth(days) * ForwardPrice(first) *
                                  (days - first) / kPercentDaysInYear;
  return (side == Bound::kUpper ? corridor.high - quote : quote - corridor.low) < ToPlaces(zone);
}

absl::Status CheckTerm(std::string_view field, int days) {
  if (days >= 0 && days <= kLongestTermDays) return absl::OkStatus();
  return BadInput("{}: must be from 0 to {}, not {}", field, kLongestTermDays, days);
}

absl::Status CheckShift(const Commodity& commodity, const AppliedShift& shift) {
  PLIMSOLL_TRY(CheckTerm("days", shift.days));
  if (!(shift.size > 0 && shift.size <= kLargestShift)) {
    return BadInput("size: must be above 0 and at most {} widths, not {}", kLargestShift,
                    shift.size);
  }
  if (commodity.shifts.size() >= kMostShifts) {
    return absl::OutOfRangeError(
        fmt::format("commodity: has had {} shifts since the last clearing", kMostShifts));
  }
  const std::span later = std::span(commodity.terms).subspan(1);
  if (shift.kind == ShiftKind::kPrice ||
      std::ranges::count(later, shift.days, &KeyTerm::days) > 0) {
    return absl::OkStatus();
  }
  std::string known;
  for (const KeyTerm& term : later)
    known += fmt::format("{}{}", known.empty() ? "" : ", ", term.days);
  return BadInput("days: a swap shift is at a key term after the first ({}), not at {}",
                  known.empty() ? "there is none" : known, shift.days);
}

int KeyTermFor(const Commodity& commodity, int days) {
  const auto later = std::ranges::lower_bound(commodity.terms, days, {}, &KeyTerm::days);
  return later != commodity.terms.end() ? later->days : commodity.terms.back().days;
}

}  // namespace plimsoll
