#include "plimsoll/engine/markets/listed/final_terms.h"

#include <absl/container/flat_hash_map.h>

#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

using PlacesOfNames = absl::flat_hash_map<std::string, uint32_t>;

template <typename Instrument>
PlacesOfNames PlacesOf(const std::vector<Instrument>& instruments) {
  PlacesOfNames places;
  for (const Instrument& instrument : instruments) places.emplace(instrument.name, places.size());
  return places;
}

// Carries an expired instrument of the running market over into `next`. A name that is listed again
// with a later expiry is a new instrument, and is left as it is.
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

// Whether this clearing settles the instrument for good. It does not if the instrument was already
// past its expiry in the running market, since the prices that it ended on are then unknown.
bool EndsNow(const ListedMarket& running, const std::string& name, Date expiry, Date as_of) {
  const Contract* before = running.grid().Find(name);
  return expiry <= as_of && (before == nullptr || !before->expired);
}

}  // namespace

void KeepExpiredInstruments(const ListedMarket& running, MarketData& next) {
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

void FixFinalPrices(const ListedMarket& running, MarketData& next,
                    std::vector<std::string>& warnings) {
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

void NoteRelistings(const ListedMarket& running, MarketData& next, LiveValues& live) {
  next.relisted = running.data().relisted;
  std::erase_if(next.relisted, [&](const auto& old) {
    return next.as_of - old.second > MarketData::kDaysPastTermsAreKept;
  });
  const auto note = [&](const auto& instrument) {
    const Contract* before = running.grid().Find(instrument.name);
    if (before == nullptr || !before->settled || instrument.expiry <= next.as_of) return;
    next.relisted[instrument.name] = before->expiry;
    live.prices.erase(LiveKey(kListedPrefix, instrument.name));
  };
  std::ranges::for_each(next.listed.futures, note);
  std::ranges::for_each(next.listed.options, note);
}

}  // namespace plimsoll
