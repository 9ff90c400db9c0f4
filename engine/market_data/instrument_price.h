#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/status.h"

// An instrument's price is not a risk factor: the files give it with no date and no history. Each
// market that has such prices offers them through two overloads on its own data, and
// ForEachPriceList in value_places.h registers it:
//
//   void ForEachPriceIn(Data&, const PriceVisitor&);
//   absl::StatusOr<InstrumentPrice> FindPriceToSet(Data&, std::string_view name, Decimal value);
//
// The code that keeps live values is then the same for every price.
namespace plimsoll {

struct LiveValues;

// An instrument's price or quantity may be at most this in size, so that their product stays exact.
inline constexpr Decimal kLargestPriceOrQuantity{int64_t{10'000'000'000}};

// Fails if a price or a quantity is above kLargestPriceOrQuantity in size. The error starts with
// `field`.
inline absl::Status CheckPriceOrQuantity(std::string_view field, Decimal value) {
  if (Abs(value) <= kLargestPriceOrQuantity) return absl::OkStatus();
  return absl::OutOfRangeError(fmt::format("{}: is too large; the most is 10^10", field));
}

// Returns the key of a value in LiveValues, such as "index." + "SOFR".
inline std::string LiveKey(std::string_view prefix, std::string_view name) {
  return std::string(prefix).append(name);
}

// Refers to one price in a MarketData. It is valid until that market's instruments change.
struct InstrumentPrice {
  std::string Key() const { return LiveKey(prefix, name); }
  void DropImplied() const {
    if (implied != nullptr) implied->reset();
  }

  std::string_view prefix;
  std::string_view name;
  // A price is optional if a model gives it whenever the files do not.
  std::variant<Decimal*, std::optional<Decimal>*, double*> value;
  // A derived price is worked out anew for each market, so its live value is not carried over.
  bool is_derived = false;
  // This is what an earlier market implied from the price, such as a bond's spread, if the price
  // has such a thing. It stands until the price is given again.
  std::optional<double>* implied = nullptr;
};

using PriceVisitor = std::function<void(const InstrumentPrice&)>;

// Sets the price to `value`, and records in `live` that it was set on `as_of`.
void SetLivePrice(const InstrumentPrice& price, Decimal value, Date as_of, LiveValues& live);

}  // namespace plimsoll
