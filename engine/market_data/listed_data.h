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

// The futures and options that an exchange lists.
namespace plimsoll {

inline constexpr size_t kMostGridScenarios = 2'048;

enum class OptionModel : uint8_t { kBlack, kBachelier };
enum class OptionStyle : uint8_t { kMargined, kPremium };

constexpr Names<OptionModel, 2> NamesOf(OptionModel /*tag*/) {
  return {{{OptionModel::kBlack, "black"}, {OptionModel::kBachelier, "bachelier"}}};
}

constexpr Names<OptionStyle, 2> NamesOf(OptionStyle /*tag*/) {
  return {{{OptionStyle::kMargined, "margined"}, {OptionStyle::kPremium, "premium"}}};
}

// a + b (1 - exp(-c y^2)) + d atan(e y) / e, with y = ln(K / P) / sqrt(t) - s.
struct Smile {
  double s = 0;
  double a = 0;
  double b = 0;
  double c = 0;
  double d = 0;
  double e = 0;

  bool operator==(const Smile&) const = default;
};

struct WidenedLimit {
  Bound side = Bound::kUpper;
  Decimal price;

  bool operator==(const WidenedLimit&) const = default;
};

struct Future {
  std::string name;
  std::string underlying;
  Date expiry;
  Decimal settlement_price;  // this and the limit are those of the day's opening
  Decimal limit;
  Decimal tick;
  Decimal tick_value;
  Decimal min_margin;  // both in percent
  Decimal fx_addon;
  OptionModel model = OptionModel::kBlack;
  std::optional<Smile> smile;
  std::vector<WidenedLimit> widenings;  // since the last clearing, oldest first
  bool settled = false;                 // a clearing has closed it, at its settlement price

  bool operator==(const Future&) const = default;
};

struct ListedOption {
  std::string name;
  uint32_t future = 0;
  bool call = true;
  Decimal strike;
  Date expiry;
  OptionStyle style = OptionStyle::kMargined;
  std::optional<double> volatility;  // in percent; under Bachelier, in units of the price
  std::optional<Decimal> settlement_price;
  // Once a clearing has exercised it or let it lapse, its future's price on which that was decided.
  std::optional<Decimal> final_price;
};

struct ListedData {
  size_t price_points = 0;
  std::vector<double> volatility_multipliers;
  std::vector<std::vector<uint32_t>> spreads;  // of futures, each in at most one
  std::vector<Future> futures;
  std::vector<ListedOption> options;
  Decimal
      short_option_minimum;  // the least margin on a short option, in percent of its future's 2L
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
