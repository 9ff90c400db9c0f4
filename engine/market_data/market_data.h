#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/calendar.h"
#include "plimsoll/engine/market_data/commodity_data.h"
#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/engine/market_data/find_by_name.h"
#include "plimsoll/engine/market_data/listed_data.h"
#include "plimsoll/engine/market_data/series.h"

namespace plimsoll {

// Places in MarketData's lists.
using FactorId = uint16_t;
using CurveId = uint16_t;
using CurrencyId = uint16_t;
using IndexId = uint16_t;

enum class FactorKind : uint8_t { kFx, kRate, kVolatility };
enum class Change : uint8_t { kRelative, kAbsolute };
enum class Compounding : uint8_t { kAnnual, kSemiannual, kContinuous };

constexpr Names<Change, 2> NamesOf(Change /*tag*/) {
  return {{{Change::kRelative, "relative"}, {Change::kAbsolute, "absolute"}}};
}

constexpr Names<Compounding, 3> NamesOf(Compounding /*tag*/) {
  return {{{Compounding::kAnnual, "annual"},
           {Compounding::kSemiannual, "semiannual"},
           {Compounding::kContinuous, "continuous"}}};
}

inline constexpr double kPercent = 0.01;
inline constexpr double kDaysPerYear = 365;
inline constexpr double kDefaultMaxJump = 5;

// A risk factor. Rates are fractions here, not percent. It has a value, a history or both.
struct Factor {
  std::string name;  // "fx.USD", "curve.RUB.5Y"
  FactorKind kind = FactorKind::kFx;
  Change change = Change::kRelative;
  std::optional<double> value;
  std::shared_ptr<const Series> history;
  std::optional<double> max_jump;
  std::optional<double> cleared;  // at the last clearing, once an intraday update has followed it
};

enum class QuoteKind : uint8_t { kDeposit, kSwap, kFxSwap };

// An FX swap's points are held as if they were percent, like the other quotes of their curve.
inline constexpr double kPointUnit = 0.01;

struct ParQuote {
  QuoteKind kind = QuoteKind::kDeposit;
  Factor series;
};

struct QuoteConventions {
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  int start_days = 0;
  DayCount deposit_day_count = DayCount::kActual365Fixed;
  DayCount swap_day_count = DayCount::kActual365Fixed;
  Tenor swap_frequency = Tenor::Years(1);
  CurrencyId against = 0;  // of FX swaps
};

struct Pillar {
  Tenor tenor;
  FactorId factor = 0;
  std::optional<ParQuote> quote;  // if set, the factor is bootstrapped from it
};

struct Curve {
  std::string name;
  Compounding compounding = Compounding::kAnnual;
  std::vector<Pillar> pillars;  // shortest first
  QuoteConventions conventions;
};

struct Currency {
  std::string name;
  std::optional<FactorId> fx;  // none for the base currency
  std::optional<CurveId> discount;
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  bool collateral = true;
  std::map<CurrencyId, CurveId> discount_under_csa;
  std::vector<Pillar> volatility;  // of its rate; shortest first
  double penalty_rate = 0;         // both in percent a year
  double overdraft_rate = 0;
  // The rate at which options of each past expiry day were exercised. May be null.
  std::shared_ptr<const Series> exercise_rates;
  // The last year that its calendar has the holidays of. Empty if rules give them for every year.
  std::optional<int> last_known_year;
};

struct RateIndex {
  std::string name;
  CurrencyId currency = 0;
  CurveId curve = 0;
  Tenor tenor;
  DayCount day_count = DayCount::kActual365Fixed;
  int fixing_days = 0;
  std::shared_ptr<const Series> fixings;  // may be null
  bool overnight = false;
  std::optional<std::shared_ptr<const Calendar>> calendar;  // by default its currency's
  std::optional<int> last_known_year;  // of its own calendar, as for a currency
};

// The calendars that a change of market replaced, kept so that dates which had come stay put.
struct FormerCalendars {
  Date until;  // the market's date when they were replaced
  // Only those that changed: a currency's under its name, and an index's under "index.NAME".
  std::map<std::string, std::shared_ptr<const Calendar>> by_owner;
};

// Past fixings that a change of market replaced or dropped. A coupon that had ended by then keeps
// them, so a late fill is paid what the other side was.
struct FormerFixings {
  Date until;  // the market's date when they were replaced
  std::string index;
  std::map<Date, double> values;
};

// What is known of the market. Cheap to copy: histories and calendars are shared. They may run
// past `as_of`, and whoever reads them stops there.
struct MarketData {
  static constexpr CurrencyId kBaseCurrency = 0;
  static constexpr int kDaysPastTermsAreKept = 366;  // for late fills

  // Whether a change of market in stored format 3 or later made it.
  bool RecordsSettlement() const { return unrecorded_until.has_value(); }

  Date as_of;
  int max_stale_days = 14;
  std::string dates;  // the factor or curve that gives the observation dates
  std::vector<Factor> factors;
  std::vector<Curve> curves;
  std::vector<Currency> currencies;
  std::vector<RateIndex> indices;
  ListedData listed;
  std::vector<Commodity> commodities;
  std::vector<FormerCalendars> former_calendars;  // oldest first
  // Stored formats 1 and 2 did not record which flows a trade had settled. Such a trade has settled
  // those up to this date: the one that the book had at its first change of market in format 3.
  // Until that change it is empty, and stands for as_of.
  std::optional<Date> unrecorded_until;
  std::vector<FormerFixings> former_fixings;  // oldest first
  // The names of settled instruments that have been listed anew, each with the old one's expiry.
  std::map<std::string, Date> relisted;
};

// Whether `name` is `factor` or stands above it, as "curve.RUB" does above "curve.RUB.5Y".
// Tenors match by length, so "curve.RUB.12M" covers "curve.RUB.1Y".
bool Covers(std::string_view name, std::string_view factor);

// `name` in the letter case of the factors that it stands for, if that leaves no doubt.
std::string RespellFactorName(const MarketData& market, std::string_view name);

// Every factor that `name` covers, once it is respelled. An error if there is none.
absl::StatusOr<std::vector<FactorId>> FactorsUnder(const MarketData& market, std::string_view name);

// NaN for a rate that the compounding cannot have.
double ContinuousRate(double quoted, Compounding compounding);

double QuotedRate(double continuous, Compounding compounding);

// The rate at which an option that expires on `day` is exercised, once that can no longer change.
std::optional<double> ExerciseRate(const MarketData& market, CurrencyId currency, Date day);

// Sets as_of, and drops the given values that a history or a model can replace: they were the old
// day's.
void MoveTo(Date as_of, MarketData& market);

constexpr double Apply(Change kind, double change, double value) {
  return kind == Change::kRelative ? value * (1 + change) : value + change;
}

}  // namespace plimsoll
