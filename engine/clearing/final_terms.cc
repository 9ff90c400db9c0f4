#include "plimsoll/engine/clearing/final_terms.h"

#include <absl/container/flat_hash_map.h>

#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {
namespace {

using PlacesOfNames = absl::flat_hash_map<std::string, uint32_t>;

template <typename Instrument>
PlacesOfNames PlacesOf(const std::vector<Instrument>& instruments) {
  PlacesOfNames places;
  for (const Instrument& instrument : instruments) places.emplace(instrument.name, places.size());
  return places;
}

// Puts an instrument of the running market that has expired among the next one's. A name that is
// listed again with a later expiry is a new instrument.
template <typename Instrument>
void KeepExpired(Instrument before, bool settled, Date as_of, PlacesOfNames& places,
                 std::vector<Instrument>& next) {
  if (const auto listed = places.find(before.name); listed != places.end()) {
    Instrument& now = next[listed->second];
    if (settled && now.expiry <= as_of) now = std::move(before);
  } else if (as_of - before.expiry <= MarketData::kDaysPastTermsAreKept) {
    places.emplace(before.name, next.size());
    next.push_back(std::move(before));
  }
}

void KeepExpiredInstruments(const Market& running, MarketData& next) {
  const ListedData& before = running.data().listed;
  ListedData& listed = next.listed;
  if (listed.price_points == 0) return;  // The files no longer have a grid.
  PlacesOfNames futures = PlacesOf(listed.futures);
  PlacesOfNames options = PlacesOf(listed.options);
  for (const Contract& contract : running.grid().contracts()) {
    if (contract.expiry > next.as_of || (contract.expired && !contract.settled)) continue;
    if (contract.kind == ContractKind::kFuture) {
      if (options.contains(contract.name)) continue;
      Future future = before.futures[contract.index];
      future.settled = contract.settled;
      KeepExpired(std::move(future), contract.settled, next.as_of, futures, listed.futures);
      continue;
    }
    ListedOption option = before.options[contract.index - before.futures.size()];
    const auto future = futures.find(before.futures[option.future].name);
    if (future == futures.end() || futures.contains(contract.name)) continue;
    option.future = future->second;
    option.final_price = contract.final_price;
    KeepExpired(std::move(option), contract.settled, next.as_of, options, listed.options);
  }
}

// Whether this clearing settles the instrument for good. It does not if the instrument was already
// past its expiry in the running market, since the prices that it ended on are then unknown.
bool EndsNow(const Market& running, const std::string& name, Date expiry, Date as_of) {
  const Contract* before = running.grid().Find(name);
  return expiry <= as_of && (before == nullptr || !before->expired);
}

void SettleListed(const Market& running, MarketData& next, std::vector<std::string>& warnings) {
  const Date previous = running.data().as_of;
  for (Future& future : next.listed.futures)
    future.settled = future.settled || EndsNow(running, future.name, future.expiry, next.as_of);
  std::vector<const ListedOption*> skipped;
  for (ListedOption& option : next.listed.options) {
    if (option.final_price || !EndsNow(running, option.name, option.expiry, next.as_of)) continue;
    const Future& future = next.listed.futures[option.future];
    option.final_price = future.settlement_price;
    const Contract* then = running.grid().Find(future.name);
    if (option.expiry == next.as_of || then == nullptr) continue;
    if (option.expiry == previous) option.final_price = then->prices.settlement_price;
    if (option.expiry > previous) skipped.push_back(&option);
  }
  if (skipped.empty()) return;
  warnings.push_back(fmt::format(
      "{} of the listed options, such as {} on {}, expired on a day that had no clearing, and are "
      "exercised or lapse on the prices of {}",
      skipped.size(), skipped.front()->name, skipped.front()->expiry.ToString(),
      next.as_of.ToString()));
}

// Records the rate at which FX options are exercised, for each expiry day up to the new date: that
// day's own rate if one is known, and otherwise the session's.
void FixExerciseRates(const Market& running, MarketData& next) {
  const MarketData& last = running.data();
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
      // A clearing of an older format kept its rate only as the factor's cleared value.
      const std::optional<FactorId> fx = last.currencies[*before].fx;
      const std::optional<double> cleared = fx ? last.factors[*fx].cleared : std::nullopt;
      rates[last.as_of] = ExerciseRate(last, *before, last.as_of)
                              .value_or(cleared.value_or(running.pricer().TodaysRate(*before)));
    }
    currency.exercise_rates = WithChanges(currency.exercise_rates, rates);
  }
}

}  // namespace

void NoteRelistings(const Market& running, MarketData& next, LiveValues& live) {
  next.relisted = running.data().relisted;
  std::erase_if(next.relisted, [&](const auto& old) {
    return next.as_of - old.second > MarketData::kDaysPastTermsAreKept;
  });
  const auto note = [&](const auto& instrument) {
    const Contract* before = running.grid().Find(instrument.name);
    if (before == nullptr || !before->settled || instrument.expiry <= next.as_of) return;
    next.relisted[instrument.name] = before->expiry;
    live.prices.erase(std::string(kListedPrefix) + instrument.name);
  };
  std::ranges::for_each(next.listed.futures, note);
  std::ranges::for_each(next.listed.options, note);
}

void KeepFinalTerms(const Market& running, MarketData& next) {
  KeepExpiredInstruments(running, next);
  for (const Currency& before : running.data().currencies) {
    const auto now = std::ranges::find(next.currencies, before.name, &Currency::name);
    if (now != next.currencies.end()) now->exercise_rates = before.exercise_rates;
  }
}

void FixFinalTerms(const Market& running, MarketData& next, std::vector<std::string>& warnings) {
  SettleListed(running, next, warnings);
  FixExerciseRates(running, next);
}

std::optional<std::string> WarningOfExercise(const Market& running, const MarketData& next,
                                             const std::string& currency, Date expiry) {
  const absl::StatusOr<CurrencyId> id = FindByName(next.currencies, currency, "");
  if (!id.ok() || expiry == next.as_of || expiry == running.data().as_of) return std::nullopt;
  const Factor& factor = next.factors[next.currencies[*id].fx.value_or(0)];
  const bool fixed_before = expiry < running.data().as_of && ExerciseRate(next, *id, expiry);
  if (fixed_before || (factor.history && factor.history->On(expiry))) return std::nullopt;
  return fmt::format(
      "{} has no value for {}, so the options that expired on that day are settled at the rate of "
      "{}",
      factor.name, expiry.ToString(), next.as_of.ToString());
}

}  // namespace plimsoll
