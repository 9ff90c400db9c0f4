#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

// The values that updates and clearings have laid over those of the market's files. A MarketData
// holds the values in force. LiveValues says which of them are live, and what the files gave in
// their place, so that files which are sent again replace only what is really newer in them.
namespace plimsoll {

inline constexpr std::string_view kIndexPrefix = "index.";

template <typename Number>
struct LiveValue {
  Date date;
  Number value{};
  std::optional<Number> in_files;  // what they gave with no date, such as a `value` or a price
  std::optional<double> observed;  // what their history gave for `date`
  bool files_unknown = false;      // it was set in a stored format that did not keep `in_files`
};

// A cleared value or a fixing that has joined a history.
struct LiveObservation {
  double value = 0;
  std::optional<double> in_files;  // for the same date
};

struct LiveValues {
  std::map<std::string, LiveValue<double>> rates;    // of factors, par quotes and commodities
  std::map<std::string, LiveValue<Decimal>> prices;  // of futures and options, and raised limits
  std::map<std::string, std::map<Date, LiveObservation>> histories;
};

// Takes the live values off, which leaves the market as its files gave it.
void RestoreFileValues(const LiveValues& live, MarketData& market);

struct FileDelivery {
  Date as_of;            // the files' own, which a clearing may have moved past
  bool is_sent = false;  // they came with this change, and are not the running market's
  bool is_new_day = false;
};

// Lays over a market, which is as its files give it, those values of `before` that nothing newer in
// the files replaces. Gives them.
LiveValues LayLiveValues(const LiveValues& before, const FileDelivery& files, MarketData& market,
                         std::vector<std::string>& warnings);

// Sets today's value of a factor, of "listed.NAME" or of "commodity.NAME", or the fixing
// "index.NAME" or "index.NAME@DATE". Rates are in percent. A factor's value that is `cleared` also
// joins its history. After an error nothing has changed.
absl::Status SetLiveValue(const std::string& name, Decimal value, bool cleared, LiveValues& live,
                          MarketData& market);

// A live value stands in for a history, and so may be no older than a history's last value may.
absl::Status CheckNoneStale(const LiveValues& live, MarketData& market);

// The first date on which a live value has joined a risk factor's history.
std::optional<Date> FirstClearedDate(const LiveValues& live);

struct ValueOnceSet {
  Date date;
  Decimal value;
};

// For a market of stored format 1 or 2, which kept no live values: takes for live those of `set`
// that are still in force.
LiveValues InferLiveValues(const std::map<std::string, ValueOnceSet>& set,
                           const MarketData& market);

}  // namespace plimsoll
