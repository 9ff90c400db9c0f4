#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/bound.h"
#include "plimsoll/engine/market_data/instrument_price.h"

// This header has an exchange's futures and options as they are read, and says how their prices are
// set by name. docs/listed.md explains the terms, and engine/markets/listed uses them.
namespace plimsoll {

inline constexpr size_t kMostGridScenarios = 2'048;
inline constexpr size_t kMostInstruments = 200'000;

enum class OptionModel : uint8_t { kBlack, kBachelier };
// A margined option pays variation margin, as a future does. The buyer of a premium option pays for
// it up front.
enum class OptionStyle : uint8_t { kMargined, kPremium };

constexpr Names<OptionModel, 2> NamesOf(OptionModel /*tag*/) {
  return {{{OptionModel::kBlack, "black"}, {OptionModel::kBachelier, "bachelier"}}};
}

constexpr Names<OptionStyle, 2> NamesOf(OptionStyle /*tag*/) {
  return {{{OptionStyle::kMargined, "margined"}, {OptionStyle::kPremium, "premium"}}};
}

// A Smile gives the `volatility` of an option with strike K and t years to expiry, on a future with
// price P:
//
//   a + b (1 - exp(-c y^2)) + d atan(e y) / e,   where y = ln(K / P) / sqrt(t) - s
struct Smile {
  double s = 0;
  double a = 0;
  double b = 0;
  double c = 0;
  double d = 0;
  double e = 0;

  bool operator==(const Smile&) const = default;
};

// A WidenedLimit records that one of a future's price limits was moved outward, to `price`.
struct WidenedLimit {
  Bound side = Bound::kUpper;
  Decimal price;

  bool operator==(const WidenedLimit&) const = default;
};

// A future with settlement price P and limit L may trade from P - L to P + L. Its margin covers a
// move of 2L either way.
struct Future {
  std::string name;
  std::string underlying;
  Date expiry;
  Decimal settlement_price;  // This is P as the day opened, before any widening.
  Decimal limit;             // This is L as the day opened.
  Decimal tick;              // This is the price step.
  Decimal tick_value;        // One step is worth this in the base currency.
  Decimal min_margin;        // 2L must be at least this percentage of P.
  Decimal fx_addon;          // Each scenario's result is enlarged by this percentage.
  OptionModel model = OptionModel::kBlack;  // Its options are valued by this model.
  std::optional<Smile> smile;
  std::vector<WidenedLimit> widenings;  // These were made since the last clearing, oldest first.
  bool settled = false;   // True once a clearing has closed it at its settlement price.
  bool is_added = false;  // It was listed on the running market, and is in none of its files.

  bool operator==(const Future&) const = default;
};

struct ListedOption {
  std::string name;
  uint32_t future = 0;  // This is an index into ListedData::futures.
  bool call = true;
  Decimal strike;
  Date expiry;
  OptionStyle style = OptionStyle::kMargined;
  // The volatility is in percent or, under Bachelier's model, in units of the price. If it is
  // empty, the future's smile gives it.
  std::optional<double> volatility;
  std::optional<Decimal> settlement_price;  // If it is empty, the model's value is used.
  // Once a clearing has exercised the option or let it lapse, this is the future's price on which
  // that was decided.
  std::optional<Decimal> final_price;
  bool is_added = false;  // Future describes this.
};

struct ListedData {
  // The grid of scenarios has this many evenly spaced prices from P - 2L to P + 2L. Each is tried
  // with the options' volatilities times each multiplier.
  size_t price_points = 0;
  std::vector<double> volatility_multipliers;
  // Each spread lists futures, by index, that are margined together. A future is in at most one.
  std::vector<std::vector<uint32_t>> spreads;
  std::vector<Future> futures;
  std::vector<ListedOption> options;
  // The margin on each short option is at least this percentage of its future's 2L.
  Decimal short_option_minimum;
};

// The price of a future or an option is set under the name "listed.NAME".
inline constexpr std::string_view kListedPrefix = "listed.";

// Visits each future's settlement price and price limit, and each option's settlement price.
void ForEachPriceIn(ListedData& listed, const PriceVisitor& visit);

// Finds the settlement price of the future or option that is called exactly `name`. Fails if there
// is none, or if it cannot have the price `value`.
absl::StatusOr<InstrumentPrice> FindPriceToSet(ListedData& listed, std::string_view name,
                                               Decimal value);

// Raises the future's price limit to `limit`. The files' limit is kept in `live`, and the next
// market starts from it again, so correcting a mistyped price also undoes the raise.
void SetLiveLimit(Future& future, Decimal limit, Date as_of, LiveValues& live);

}  // namespace plimsoll
