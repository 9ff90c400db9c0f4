#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/live_values.h"
#include "plimsoll/engine/model/model_form.h"
#include "plimsoll/engine/scenario/controls.h"
#include "plimsoll/engine/vector/tail.h"

// These are the risk settings of a market file, with each name already resolved to the factors that
// it covers. docs/configuration.md lists the keys, and docs/method.md explains them.
namespace plimsoll {

inline constexpr size_t kMostGroups = 16;
inline constexpr size_t kMostEventCurrencies = 60;
inline constexpr size_t kMostConcentrations = 64;

struct MeasureSettings {
  Measure measure = Measure::kValueAtRisk;
  Decimal confidence;  // It is a fraction, such as 0.99. Measure::kWorst ignores it.
};

// Combine says how a set's groups give one figure. kSum adds up the groups' measures, and kPooled
// takes one measure over the scenarios of all the groups.
enum class Combine : uint8_t { kSum, kPooled };

constexpr Names<Combine, 2> NamesOf(Combine /*tag*/) {
  return {{{Combine::kSum, "sum"}, {Combine::kPooled, "pooled"}}};
}

// The historical and FHS sets both have these settings.
struct SimulationSettings {
  size_t scenarios = 0;  // Each group has this many, besides any from stress periods.
  size_t horizon = 0;    // A scenario's change spans this many observation dates.
  MeasureSettings measure;
  // In a group's scenarios only its own factors move, so no credit is given for correlation between
  // groups. Every factor is in exactly one.
  std::vector<std::vector<FactorId>> groups;
  Combine combine = Combine::kSum;
};

struct Period {
  Date first;
  Date last;
};

struct HistoricalSettings : SimulationSettings {
  std::vector<Period> stress;  // Changes that end in these periods are used however old.
};

// These are one factor's volatility model for FHS, and the bounds that keep its margin from
// swinging too much. Volatilities are fractions, for one day: 0.0005 is 5bp on a curve.
struct FactorSettings {
  std::optional<ModelForm> form;  // If set, a model of this form is fitted to the window.
  VolatilityModel model;          // It is used as it is if `form` is empty.
  std::string fallback;  // If `model` is the ewma that replaced a failed fit, this says why.
  // Each day's volatility is held within a factor of 1 + this of the day before's.
  std::optional<double> max_volatility_change;
  std::optional<double> max_volatility;
  double min_volatility = 0;
  // Unless this is zero, the forecast is at least the root mean square of this many latest changes.
  size_t floor_window = 0;
  // If the size of move at the measure's rank is below this, all the factor's simulated moves are
  // scaled up until it is not.
  double min_move = 0;
};

struct FhsSettings : SimulationSettings {
  size_t window = 0;  // The model is run over this many of the latest one-day changes.
  uint64_t seed = 0;
  // If this is set, the residuals come from the window that ends on this date, so that a past
  // crisis stays in them. The forecast is still today's.
  std::optional<Date> residuals_until;
  std::vector<FactorSettings> factors;  // They are indexed by FactorId.
};

// A Shift moves one factor in a named scenario. "+15%" is a relative size of 0.15, and "-150bp" is
// an absolute one of -0.015.
struct Shift {
  FactorId factor = 0;
  Change kind = Change::kRelative;
  double size = 0;
};

struct NamedScenario {
  std::string name;
  std::vector<Shift> shifts;
};

struct HypotheticalSettings {
  MeasureSettings measure;
  std::vector<NamedScenario> scenarios;
};

// EventBasis says what hypothetical and event scenarios shift from: today's values (kChange), or
// those of the last clearing. With kSinceClearing, each event term also counts the trades'
// unsettled value.
enum class EventBasis : uint8_t { kChange, kSinceClearing };

constexpr Names<EventBasis, 2> NamesOf(EventBasis /*tag*/) {
  return {{{EventBasis::kChange, "change"}, {EventBasis::kSinceClearing, "since_clearing"}}};
}

// A level charges `rate`, in the base currency, on each unit of volume beyond `above`. The levels'
// charges add up. VolumeProbe defines the volume.
struct ConcentrationLevel {
  Decimal above;
  Decimal rate;
};

struct ConcentrationSettings {
  std::string name;
  std::vector<FactorId> factors;  // These are one exchange rate, or pillars of one curve.
  std::vector<ConcentrationLevel> levels;
};

struct RiskSettings {
  std::optional<HistoricalSettings> historical;
  std::optional<FhsSettings> fhs;
  std::optional<HypotheticalSettings> hypothetical;
  // The event add-on is a sum of terms, each the loss in the worst of a few scenarios. The expert
  // events make one term, and each currency's `up` and `down` make another.
  std::vector<std::vector<NamedScenario>> event_terms;
  EventBasis event_basis = EventBasis::kChange;
  std::vector<ConcentrationSettings> concentrations;
};

// Swaps and FX forwards of these tenors are priced in advance, so orders in them are checked most
// quickly.
struct StandardTenors {
  std::vector<Tenor> swaps;
  std::vector<Tenor> forwards;
};

// These settings change how quickly an answer comes, and never the answer.
struct SpeedSettings {
  StandardTenors standard;
  size_t cache_bytes = 0;  // Other deals are priced from a cache of discount factors of this size.
};

// A stress's shifts by name, such as {"fx.USD", "+15%"}.
using ShiftTexts = std::map<std::string, std::string>;

// A MarketDefinition is all that a market is built from: what its files say, and what has been set
// since.
struct MarketDefinition {
  MarketData data;
  RiskSettings risk;
  SpeedSettings speed;
  std::vector<std::string> notes;  // These are warnings on how the files were read.
  uint64_t fingerprint = 0;        // This is a hash of the files' bytes.
  uint64_t version = 1;            // It rises by one with each change of a book's market.
  Controls controls;
  LiveValues live;
  CallSettings calls;
  std::map<std::string, ShiftTexts> saved_stresses;
};

}  // namespace plimsoll
