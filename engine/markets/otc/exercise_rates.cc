#include "plimsoll/engine/markets/otc/exercise_rates.h"

#include <algorithm>
#include <map>

#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {

void KeepExerciseRates(const MarketData& running, MarketData& next) {
  for (const Currency& before : running.currencies) {
    const auto now = std::ranges::find(next.currencies, before.name, &Currency::name);
    if (now != next.currencies.end()) now->exercise_rates = before.exercise_rates;
  }
}

void FixExerciseRates(const Pricer& running, MarketData& next) {
  const MarketData& last = running.market();
  for (size_t id = 0; id < next.currencies.size(); ++id) {
    Currency& currency = next.currencies[id];
    if (!currency.fx || currency.volatility.empty()) continue;
    const absl::StatusOr<double> today = TodaysValue(next.factors[*currency.fx], next);
    if (!today.ok()) continue;  // The market will fail to build, and say why.

    std::map<Date, std::optional<double>> rates;
    for (Date day = last.as_of; day <= next.as_of; day = day + 1)
      rates[day] = ExerciseRate(next, static_cast<CurrencyId>(id), day).value_or(*today);
    const absl::StatusOr<CurrencyId> before = FindByName(last.currencies, currency.name, "");
    if (before.ok() && last.as_of < next.as_of) {
      // A clearing of an older stored format kept its rate only as the factor's cleared value.
      const std::optional<FactorId> fx = last.currencies[*before].fx;
      const std::optional<double> cleared = fx ? last.factors[*fx].cleared : std::nullopt;
      rates[last.as_of] = ExerciseRate(last, *before, last.as_of)
                              .value_or(cleared.value_or(running.TodaysRate(*before)));
    }
    currency.exercise_rates = WithChanges(currency.exercise_rates, rates);
  }
}

std::optional<std::string> WarningOfExercise(Date running_as_of, const MarketData& next,
                                             const std::string& currency, Date expiry) {
  const absl::StatusOr<CurrencyId> id = FindByName(next.currencies, currency, "");
  if (!id.ok() || expiry == next.as_of || expiry == running_as_of) return std::nullopt;
  const Factor& factor = next.factors[next.currencies[*id].fx.value_or(0)];
  const bool fixed_before = expiry < running_as_of && ExerciseRate(next, *id, expiry);
  if (fixed_before || (factor.history && factor.history->On(expiry))) return std::nullopt;
  return fmt::format(
      "{} has no value for {}, so the options that expired on that day are settled at the rate of "
      "{}",
      factor.name, expiry.ToString(), next.as_of.ToString());
}

}  // namespace plimsoll
