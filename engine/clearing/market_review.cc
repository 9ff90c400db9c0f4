#include "plimsoll/engine/clearing/market_review.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/market_data/fixings.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

constexpr int kLongestUsualStepDays = 7;
constexpr double kBasisPoint = 1e-4;
// Rounding must not put a move of exactly the bound beyond it.
constexpr double kMoveSlack = 1e-12;

std::string Figure(double value) { return fmt::format("{:.10g}", value); }

class Reviewer {
 public:
  Reviewer(const Market& running, const MarketDefinition& next)
      : running_(running), last_(running.data()), next_(next), data_(next.data) {}

  MarketReview Run(bool keeps_vectors) {
    std::vector<PriceChanges> of_markets;
    AllMarkets::ForEach([&](auto tag) {
      if (!keeps_vectors || !std::is_same_v<MarketOf<decltype(tag)>, CashMarket>)
        of_markets.push_back(std::get<tag>(running_.parts()).ChangesTo(data_));
    });
    if (data_.as_of != last_.as_of) {
      WarnOfOldFactors();
      WarnOfOldPrices(of_markets);
      WarnIfNotObserved();
      ReviewStep();
    }
    if (!keeps_vectors) {
      ReviewFactors();
      ReviewFixings();
    }
    for (const PriceChanges& found : of_markets) {
      for (const PriceChange& change : found.changes) Review(change);
      std::ranges::copy(found.warnings, std::back_inserter(review_.warnings));
      std::ranges::copy(found.refusals, std::back_inserter(review_.refusals));
    }
    return std::move(review_);
  }

 private:
  void WarnOrRefuse(std::string objection, std::optional<std::string> control) {
    if (control) {
      review_.refusals.push_back(fmt::format("{}; {}", objection, *control));
    } else {
      review_.warnings.push_back(std::move(objection));
    }
  }

  void ReviewStep() {
    const std::optional<int> longest = next_.controls.longest_step_days;
    const std::string control = fmt::format("longest_step_days is {}", longest.value_or(0));
    const int days = data_.as_of - last_.as_of;
    const bool too_long = days > longest.value_or(days);
    if (too_long || days > kLongestUsualStepDays) {
      WarnOrRefuse(fmt::format("the step from {} to {} is of {} days", last_.as_of.ToString(),
                               data_.as_of.ToString(), days),
                   too_long ? std::optional(control) : std::nullopt);
    }
    if (!data_.currencies[MarketData::kBaseCurrency].calendar->IsBusinessDay(data_.as_of)) {
      WarnOrRefuse(fmt::format("{} is not a business day", data_.as_of.ToString()),
                   longest ? std::optional("longest_step_days is set") : std::nullopt);
    }
  }

  void NoteMove(const std::string& name, double before, double after) {
    review_.moves.push_back({name, Decimal::FromDouble(before).value_or(Decimal()),
                             Decimal::FromDouble(after).value_or(Decimal())});
  }

  void Review(const PriceChange& price) {
    if (price.after == price.before) return;
    const double unit = price.kind == FactorKind::kFx ? 1 : kPercent;
    NoteMove(price.name, price.before / unit, price.after / unit);
    const std::string move = fmt::format("{} moves from {} to {}", price.name,
                                         Figure(price.before / unit), Figure(price.after / unit));
    const double slack = kMoveSlack * std::abs(price.after);
    if (price.after < price.low - slack || price.after > price.high + slack) {
      review_.warnings.push_back(
          fmt::format("{}, beyond {}, {}", move, price.bound,
                      Figure((price.after < price.low ? price.low : price.high) / unit)));
    }
    const std::map<std::string, double>& bounds = next_.controls.largest_moves;
    auto largest = bounds.find(price.bounded_as.empty() ? price.name : price.bounded_as);
    if (largest == bounds.end() && price.name.starts_with(kListedPrefix))
      largest = bounds.find(Controls::kEveryFuture);
    if (largest == bounds.end()) return;
    const bool absolute = price.kind == FactorKind::kRate;
    const double allowed =
        largest->second * (absolute ? 1 : std::abs(price.bounded_price.value_or(price.before)));
    if (std::abs(price.after - price.before) <= allowed + slack) return;
    WarnOrRefuse(move, fmt::format("largest_move is {}{}{}",
                                   Figure(largest->second / (absolute ? kBasisPoint : kPercent)),
                                   absolute ? "bp" : "%",
                                   price.bounded_price ? " of its future's price" : ""));
    review_.refused_values[price.name] = review_.refusals.back();
  }

  void ReviewFactors() {
    // If some value is at fault the market will fail to build and say so; the rest are still shown.
    const absl::StatusOr<std::vector<double>> all = TodaysValues(data_);
    review_.fault_of_factors = all.status();
    for (size_t id = 0; id < data_.factors.size(); ++id) {
      const Factor& factor = data_.factors[id];
      const auto before = std::ranges::find(last_.factors, factor.name, &Factor::name);
      const absl::StatusOr<double> after = all.ok() ? (*all)[id] : TodaysValue(factor, data_);
      if (before == last_.factors.end() || !after.ok()) continue;
      const std::vector<double>& levels =
          running_.scenarios().levels[static_cast<size_t>(before - last_.factors.begin())];
      const double today = levels[running_.layout().today];
      double low = today;
      double high = today;
      for (const double level : std::span(levels).first(running_.layout().extra_begin)) {
        low = std::min(low, level);
        high = std::max(high, level);
      }
      Review({factor.name, today, *after, low, high, "the worst scenario", factor.kind});
    }
  }

  // The most that any scenario moves a pillar of the curve.
  double LargestScenarioMove(const Curve& curve) const {
    double largest = 0;
    for (const Pillar& pillar : curve.pillars) {
      const std::vector<double>& levels = running_.scenarios().levels[pillar.factor];
      for (const double level : std::span(levels).first(running_.layout().extra_begin))
        largest = std::max(largest, std::abs(level - levels[running_.layout().today]));
    }
    return largest;
  }

  // A fixing that the running market had is compared with its former value. A fixing for a new date
  // is compared with the fixing before it.
  void ReviewFixings() {
    for (const RateIndex& before : last_.indices) {
      const auto after = std::ranges::find(data_.indices, before.name, &RateIndex::name);
      if (after == data_.indices.end()) continue;
      const std::string key = LiveKey(kIndexPrefix, before.name);
      const std::map<Date, double> replaced = ReplacedFixings(last_, data_, before.name);
      if (!replaced.empty()) {
        review_.warnings.push_back(
            fmt::format("{} of the fixings of {}, such as that of {}, are replaced or dropped; "
                        "coupons that have been paid on them stay as they are",
                        replaced.size(), before.name, replaced.rbegin()->first.ToString()));
      }
      if (CouponTermsOf(before) != CouponTermsOf(*after)) {
        review_.warnings.push_back(fmt::format(
            "the terms of the index {} change; coupons that have been paid on it stay as they are",
            before.name));
      }
      if (!before.fixings) continue;
      const std::span<const Observation> known = before.fixings->UpTo(last_.as_of);
      if (!after->fixings || known.empty()) continue;
      const auto set = next_.live.histories.find(key);
      const double reach = LargestScenarioMove(last_.curves[before.curve]);
      double previous = known.back().value;
      for (const auto& [date, value] : after->fixings->UpTo(data_.as_of)) {
        const std::optional<double> former =
            date <= last_.as_of ? before.fixings->On(date) : std::nullopt;
        const double from = former.value_or(std::exchange(previous, value));
        const bool is_set = set != next_.live.histories.end() && set->second.contains(date);
        if (!former && !is_set && date < known.back().date) continue;
        Review({key + "@" + date.ToString(), from, value, from - reach, from + reach,
                "its curve's worst scenario", FactorKind::kRate, key});
      }
    }
  }

  // Scenarios sample every history on the dates of one series. This warns if other histories have a
  // value for today and that series has none.
  void WarnIfNotObserved() {
    const auto is_of_today = [&](const Factor& factor) {
      return factor.history && factor.history->On(data_.as_of);
    };
    const auto gives_date = [&](const Factor& factor) {
      return Covers(data_.dates, factor.name) && is_of_today(factor);
    };
    if (std::ranges::none_of(data_.factors, is_of_today) ||
        std::ranges::any_of(data_.factors, gives_date))
      return;
    review_.warnings.push_back(
        fmt::format("{} gives the observation dates and has no value for {}, so the scenarios do "
                    "not yet see that day's moves",
                    data_.dates, data_.as_of.ToString()));
  }

  // This warning and the next catch a file that was not brought up to date. It would clear the new
  // day at the old day's prices.
  void WarnOfOldFactors() {
    const auto is_old = [&](const Factor& factor) {
      if (!factor.history) return false;
      const auto live = next_.live.rates.find(factor.name);
      if (live != next_.live.rates.end()) return live->second.date <= last_.as_of;
      return !factor.value &&
             factor.history->UpTo(data_.as_of).size() == factor.history->UpTo(last_.as_of).size();
    };
    const auto first = std::ranges::find_if(data_.factors, is_old);
    if (first == data_.factors.end()) return;
    review_.warnings.push_back(fmt::format(
        "{} of the risk factors, such as {}, have no value after {}, and keep their last",
        std::ranges::count_if(data_.factors, is_old), first->name, last_.as_of.ToString()));
  }

  void WarnOfOldPrices(const std::vector<PriceChanges>& of_markets) {
    std::vector<std::string> unmoved;
    for (const PriceChanges& found : of_markets)
      std::ranges::copy(found.unmoved, std::back_inserter(unmoved));
    if (unmoved.empty()) return;
    review_.warnings.push_back(
        fmt::format("{} of the futures and commodities, such as {}, keep their price of {}",
                    unmoved.size(), unmoved.front(), last_.as_of.ToString()));
  }

  const Market& running_;
  const MarketData& last_;
  const MarketDefinition& next_;
  const MarketData& data_;
  MarketReview review_;
};

}  // namespace

MarketReview ReviewMarket(const Market& running, const MarketDefinition& next, bool keeps_vectors) {
  return Reviewer(running, next).Run(keeps_vectors);
}

}  // namespace plimsoll
