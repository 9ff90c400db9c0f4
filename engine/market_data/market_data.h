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
#include "plimsoll/engine/market_data/bond_data.h"
#include "plimsoll/engine/market_data/calendar.h"
#include "plimsoll/engine/market_data/commodity_data.h"
#include "plimsoll/engine/market_data/convention.h"
#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/engine/market_data/find_by_name.h"
#include "plimsoll/engine/market_data/listed_data.h"
#include "plimsoll/engine/market_data/series.h"

// The market_data folder holds what is known of the market on one day, before any scenario is
// built. MarketData, below, gathers it: the risk factors with their histories, the curves,
// currencies and indices that refer to them, and each market's own instruments.
//
//   series.h, history.h     dated values, and a factor's value today and its past changes
//   zero_curve.h            a curve in one state of the market
//   bootstrap.h             zero rates from par quotes, whose terms are in quoted_instrument.h
//   calendar.h, schedule.h  business days, and the periods of a swap
//   convention.h            the usual terms of a kind of deal, under one name
//   deal_calendar.h         a deal's dates when a calendar is replaced
//   fixings.h               the rates that floating coupons pay
//   live_values.h           values that an operator has set on top of the files'
//
// Nothing here reads a file; engine/input does that.
namespace plimsoll {

// Each of these ids is an index into the matching list of MarketData.
using FactorId = uint16_t;
using CurveId = uint16_t;
using CurrencyId = uint16_t;
using IndexId = uint16_t;
using CalendarId = uint16_t;
using ConventionId = uint16_t;

enum class FactorKind : uint8_t { kFx, kRate, kVolatility };
// Change says how a factor's moves are measured and applied. From 1.25 to 1.20 is a relative change
// of -0.04, or an absolute one of -0.05.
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

// Averaging says how an overnight index's daily interest adds up over a period.
enum class Averaging : uint8_t { kCompound, kArithmetic };

constexpr Names<Averaging, 2> NamesOf(Averaging /*tag*/) {
  return {{{Averaging::kCompound, "compound"}, {Averaging::kArithmetic, "arithmetic"}}};
}

inline constexpr double kPercent = 0.01;
// Curves measure time in years of this many days.
inline constexpr double kDaysPerYear = 365;
inline constexpr double kDefaultMaxJump = 5;

// A risk factor is one number that scenarios move: an exchange rate, a zero rate or an implied
// volatility. It has a value, a history or both. Rates and volatilities are fractions here, so 5%
// is 0.05.
struct Factor {
  std::string name;  // Examples are "fx.USD" and "curve.RUB.5Y".
  FactorKind kind = FactorKind::kFx;
  Change change = Change::kRelative;
  std::optional<double> value;            // If set, it overrides the history as today's value.
  std::shared_ptr<const Series> history;  // It is null if the factor has none.
  // Two successive values whose ratio is above this are refused, as a likely change of units.
  std::optional<double> max_jump;
  // This is the factor's value at the last clearing. It is empty until an intraday update follows
  // that clearing, since until then it equals today's value.
  std::optional<double> cleared;
  // In the historical and FHS sets, the factor takes the changes of this one in place of its own.
  std::optional<FactorId> proxy;
};

// The terms of the first three kinds are in the curve's QuoteConventions. Those of kByConvention
// are in one of the market's named conventions.
enum class QuoteKind : uint8_t { kDeposit, kSwap, kFxSwap, kByConvention };

// An FX swap is quoted as its far price less its near price. That difference is held multiplied by
// this, because all the quotes of a curve are read as percent.
inline constexpr double kPointUnit = 0.01;

// A ParQuote is the market rate of a deposit or a swap, from which a pillar's zero rate is found.
struct ParQuote {
  QuoteKind kind = QuoteKind::kDeposit;
  Factor series;  // It has the quote's value and history, but is not a risk factor itself.
  // These two are for kByConvention. The CSA currency chooses the instrument's discount curves.
  ConventionId convention = 0;
  CurrencyId csa = 0;
};

// These are the terms of the instruments that a curve's par quotes are for.
struct QuoteConventions {
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  int start_days = 0;  // An instrument starts this many business days after its quote.
  DayCount deposit_day_count = DayCount::kActual365Fixed;
  DayCount swap_day_count = DayCount::kActual365Fixed;
  Tenor swap_frequency = Tenor::Years(1);
  CurrencyId against = 0;  // This is the foreign currency of the FX swaps.
};

// A pillar is one point of a curve of rates or of volatilities.
struct Pillar {
  Tenor tenor;
  FactorId factor = 0;
  std::optional<ParQuote> quote;  // If set, the factor is bootstrapped from this quote.
};

// Between two pillars, either the zero rate or the logarithm of the discount factor is linear in
// time. The second keeps the forward rate constant there.
enum class Interpolation : uint8_t { kLinear, kLogLinear };

constexpr Names<Interpolation, 2> NamesOf(Interpolation /*tag*/) {
  return {{{Interpolation::kLinear, "linear"}, {Interpolation::kLogLinear, "log_linear"}}};
}

struct Curve {
  std::string name;
  Compounding compounding = Compounding::kAnnual;
  std::vector<Pillar> pillars;   // The shortest comes first.
  QuoteConventions conventions;  // They matter only if the pillars have quotes.
  Interpolation interpolation = Interpolation::kLinear;
};

struct NamedCalendar {
  std::string name;
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  std::optional<int> last_known_year;  // As in Currency.
};

struct Currency {
  std::string name;
  std::optional<FactorId> fx;  // This is its price in the base currency, which itself has none.
  std::optional<CurveId> discount;
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  bool collateral = true;  // If false, deposits of this currency are refused.
  // A trade whose variation margin is paid in one of these currencies is discounted on the curve
  // that is given for it, in place of `discount`.
  std::map<CurrencyId, CurveId> discount_under_csa;
  // These are the implied volatilities of its exchange rate, shortest first.
  std::vector<Pillar> volatility;
  double penalty_rate = 0;    // A failed delivery of cash is charged this, in percent a year.
  double overdraft_rate = 0;  // A negative balance is charged this, in percent a year.
  // For each past expiry day, this has the exchange rate at which options were exercised. It may be
  // null.
  std::shared_ptr<const Series> exercise_rates;
  // The calendar knows the holidays up to the end of this year. It is empty if rules give them for
  // every year.
  std::optional<int> last_known_year;
};

// A RateIndex is a floating rate that swaps pay, such as 3M EURIBOR or SOFR.
struct RateIndex {
  std::string name;
  CurrencyId currency = 0;
  CurveId curve = 0;  // Future fixings are projected from this curve.
  Tenor tenor;
  DayCount day_count = DayCount::kActual365Fixed;
  int fixing_days = 0;  // A period's rate is fixed this many business days before it starts.
  std::shared_ptr<const Series> fixings;  // It is null if no fixing is known.
  bool overnight = false;                 // An overnight index is fixed anew each day.
  // The index is fixed on this calendar or, if it is empty, on its currency's.
  std::optional<std::shared_ptr<const Calendar>> calendar;
  std::optional<int> last_known_year;  // As in Currency, but for the index's own calendar.
  Averaging averaging = Averaging::kCompound;
};

// Returns how often a leg pays if its deal does not say. `pace` is the index that the leg follows:
// its own or else the other leg's. It may be null.
inline Tenor UsualFrequency(const RateIndex* pace) {
  return pace != nullptr && !pace->overnight ? pace->tenor : Tenor::Years(1);
}

// These are the calendars that one change of market replaced. They are kept so that a deal's dates
// that had already come do not move; see DealCalendar.
struct FormerCalendars {
  Date until;  // They were replaced while the market had this date.
  // Only the calendars that changed are here. A currency's is under the currency's name, an
  // index's is under "index.NAME", and one that a deal may name is under "calendar.NAME".
  std::map<std::string, std::shared_ptr<const Calendar>> by_owner;
};

// These are the terms of a RateIndex that turn its fixings into a coupon.
struct CouponTerms {
  bool operator==(const CouponTerms&) const = default;

  DayCount day_count = DayCount::kActual365Fixed;
  int fixing_days = 0;
  bool overnight = false;
  Averaging averaging = Averaging::kCompound;
};

// These are the past fixings and the terms of one index that one change of market changed or
// dropped. A coupon that had been paid by then keeps them, so that a fill which is reported late is
// paid what the other side was paid.
struct FormerFixings {
  Date until;  // They were replaced while the market had this date.
  std::string index;
  std::map<Date, double> values;
  std::optional<CouponTerms> terms;  // It is empty if they did not change.
};

// MarketData is all that is known of the market on the day `as_of`. It is cheap to copy, since
// histories and calendars are shared. A history may run past `as_of`, and its readers must stop
// there.
struct MarketData {
  static constexpr CurrencyId kBaseCurrency = 0;
  // A fill may be reported after its dates have passed, and must then settle as the other side did.
  // So replaced fixings, exercise rates and the like are kept for this many days.
  static constexpr int kDaysPastTermsAreKept = 366;

  // Returns true if a change of market in stored format 3 or later made this market. See
  // `unrecorded_until`.
  bool RecordsSettlement() const { return unrecorded_until.has_value(); }

  Date as_of;
  int max_stale_days = 14;  // A history's last value stands for at most this many later days.
  // This names the factor or curve whose history gives the observation dates, on which all
  // histories are sampled.
  std::string dates;
  std::vector<Factor> factors;
  std::vector<Curve> curves;
  std::vector<Currency> currencies;
  std::vector<RateIndex> indices;
  ListedData listed;
  std::vector<Commodity> commodities;
  std::vector<FormerCalendars> former_calendars;  // The oldest comes first.
  // Stored formats 1 and 2 did not record which of a trade's flows had been settled. Such a trade
  // is taken to have settled those up to this date, which is the date that the book had at its
  // first change of market in format 3. Until that change this is empty, and `as_of` is used.
  std::optional<Date> unrecorded_until;
  std::vector<FormerFixings> former_fixings;  // The oldest comes first.
  // When a new instrument takes the name of a settled one, this keeps the old one's expiry under
  // that name, so that a late fill in the old one is not booked in the new.
  std::map<std::string, Date> relisted;
  std::vector<NamedCalendar> calendars;  // A deal may name one of these as its own.
  std::vector<Convention> conventions;
  std::vector<Bond> bonds;
};

// Returns the factor whose history gives this one's changes: its proxy, or else itself.
inline FactorId SourceOfChanges(const MarketData& market, size_t factor) {
  return market.factors[factor].proxy.value_or(static_cast<FactorId>(factor));
}

// Returns true if `name` is the name `factor` or its first parts, as "curve.RUB" is of
// "curve.RUB.5Y". Tenors match by length, so "curve.RUB.12M" covers "curve.RUB.1Y".
bool Covers(std::string_view name, std::string_view factor);

// Corrects the letter case of `name` to that of the factors it covers, so "fx.usd" becomes
// "fx.USD". It returns `name` unchanged if no spelling fits, or if several do.
std::string RespellFactorName(const MarketData& market, std::string_view name);

// Returns every factor that `name` covers, after RespellFactorName. Fails if there is none.
absl::StatusOr<std::vector<FactorId>> FactorsUnder(const MarketData& market, std::string_view name);

// These convert between a zero rate in a curve's compounding and the continuous rate that gives the
// same discount factors: 5% annual is ln(1.05) = 4.879% continuous. An impossible rate, such as
// -150% annual, gives NaN.
double ContinuousRate(double quoted, Compounding compounding);
double QuotedRate(double continuous, Compounding compounding);

// Returns the curve that discounts the currency's flows in a deal whose CSA currency is `csa`.
absl::StatusOr<CurveId> DiscountCurveOf(const Currency& currency, CurrencyId csa);

// Returns the exchange rate at which an option that expires on `day` is exercised: the one that a
// clearing recorded or else, for a past day, the history's. Returns nothing if there is neither.
std::optional<double> ExerciseRate(const MarketData& market, CurrencyId currency, Date day);

// Sets the market's date, and drops the values that belonged to the old date wherever a history or
// a model can replace them.
void MoveTo(Date as_of, MarketData& market);

// Returns `value` after a change of that kind.
constexpr double Apply(Change kind, double change, double value) {
  return kind == Change::kRelative ? value * (1 + change) : value + change;
}

}  // namespace plimsoll
