#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

// A live value is one that an update or a clearing has set on top of the market's files. MarketData
// holds the values in force. LiveValues says which of them are live, and what the files gave in
// their place.
//
// That record lets files be sent again without undoing what was set. Suppose that the files have
// the euro at 1.25, and the operator sets 1.26. Files that still say 1.25 leave it at 1.26, and
// files that say 1.27 replace it.
namespace plimsoll {

// An index's fixings are set under the name "index.NAME".
inline constexpr std::string_view kIndexPrefix = "index.";

// A LiveValue is today's value of a factor or a price, as it was set on `date`.
template <typename Number>
struct LiveValue {
  Date date;
  Number value{};
  // This is the undated value that the files gave, such as a factor's `value` or a price.
  std::optional<Number> in_files;
  std::optional<double> observed;  // This is what the files' history had for `date`.
  bool files_unknown = false;      // True if an old stored format did not keep `in_files`.

  bool operator==(const LiveValue&) const = default;
};

// A LiveObservation is a fixing, or a value given to a clearing, that has been added to a history.
struct LiveObservation {
  double value = 0;
  std::optional<double> in_files;  // This is what the files' history had for the same date.
};

// Each map is keyed by the value's name, such as "fx.USD". value_places.h gives the keys.
struct LiveValues {
  // `rates` has the factors, the par quotes and the prices that are held as doubles. `prices` has
  // the prices and price limits that are held as exact decimals.
  std::map<std::string, LiveValue<double>> rates;
  std::map<std::string, LiveValue<Decimal>> prices;
  std::map<std::string, std::map<Date, LiveObservation>> histories;
};

// Undoes the live values in `market`, which leaves it as its files gave it.
void RestoreFileValues(const LiveValues& live, MarketData& market);

// Undoes only the derived prices, such as a limit that was raised, and drops them from `live`.
void RestoreDerivedPrices(LiveValues& live, MarketData& market);

// A FileDelivery describes the files on which a change of market is based.
struct FileDelivery {
  Date as_of;               // This is the files' own date, which a clearing may have moved past.
  bool is_sent = false;     // True if they came with this change, and are not the running market's.
  bool is_new_day = false;  // True if the change moves the market's date.
};

// Applies the live values of `before` to `market`, which must be as its files give it. It skips
// those for which the files have something newer, and returns the live values that are now in
// force.
LiveValues ApplyLiveValues(const LiveValues& before, const FileDelivery& files, MarketData& market,
                           std::vector<std::string>& warnings);

// Sets one value in `market`, records it in `live`, and gives its name as the market spells it.
// After an error, neither has changed. `name` is one of these:
//
//   "fx.USD", "curve.USD.5Y"         a risk factor, or the par quote of its pillar
//   "index.NAME", "index.NAME@DATE"  a fixing, for the market's date or an earlier one
//   a market's prefix and a name     an instrument's price; see ForEachPriceList
//
// Interest rates and volatilities are in percent. If `cleared` is true, a factor's value is also
// added to its history, if it has one.
absl::StatusOr<std::string> SetLiveValue(const std::string& name, Decimal value, bool cleared,
                                         LiveValues& live, MarketData& market);

// Fails if a factor that has a history is using a live value older than max_stale_days. The live
// value stands in for the history's latest, so the same rule applies to it.
absl::Status CheckNoneStale(const LiveValues& live, MarketData& market);

// Returns the earliest date for which a live value has been added to a risk factor's history.
// Fixings do not count.
std::optional<Date> FirstClearedDate(const LiveValues& live);

// This is a value that some past change of market set, on `date`.
struct ValueOnceSet {
  Date date;
  Decimal value;
};

// Rebuilds the live values of a market from stored format 1 or 2, which did not keep them. `set`
// has the values that past changes set, by name. Those that `market` still has are taken to be
// live.
LiveValues InferLiveValues(const std::map<std::string, ValueOnceSet>& set,
                           const MarketData& market);

}  // namespace plimsoll
