#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/live_values.h"
#include "plimsoll/engine/model/model_form.h"
#include "plimsoll/engine/vector/tail.h"

// The risk parameters, with every name already resolved to the factors that it covers.
namespace plimsoll {

inline constexpr size_t kMostGroups = 16;
inline constexpr size_t kMostEventCurrencies = 60;
inline constexpr size_t kMostConcentrations = 64;

struct MeasureSettings {
  Measure measure = Measure::kValueAtRisk;
  Decimal confidence;
};

enum class Combine : uint8_t { kSum, kPooled };

constexpr Names<Combine, 2> NamesOf(Combine /*tag*/) {
  return {{{Combine::kSum, "sum"}, {Combine::kPooled, "pooled"}}};
}

// What the historical and FHS sets share.
struct SimulationSettings {
  size_t scenarios = 0;
  size_t horizon = 0;
  MeasureSettings measure;
  std::vector<std::vector<FactorId>> groups;  // every factor is in exactly one
  Combine combine = Combine::kSum;
};

struct Period {
  Date first;
  Date last;
};

struct HistoricalSettings : SimulationSettings {
  std::vector<Period> stress;
};

// One factor's model, and the limits on its forecast, in fractions a day.
struct FactorSettings {
  std::optional<ModelForm> form;  // if set, the model is fitted to the window
  VolatilityModel model;
  std::string fallback;  // why `model` is ewma, if a fit failed
  std::optional<double> max_volatility_change;
  std::optional<double> max_volatility;
  double min_volatility = 0;
  size_t floor_window = 0;
  double min_move = 0;
};

struct FhsSettings : SimulationSettings {
  size_t window = 0;
  uint64_t seed = 0;
  std::optional<Date> residuals_until;
  std::vector<FactorSettings> factors;  // by FactorId
};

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

enum class EventBasis : uint8_t { kChange, kSinceClearing };

constexpr Names<EventBasis, 2> NamesOf(EventBasis /*tag*/) {
  return {{{EventBasis::kChange, "change"}, {EventBasis::kSinceClearing, "since_clearing"}}};
}

struct ConcentrationLevel {
  Decimal above;
  Decimal rate;
};

struct ConcentrationSettings {
  std::string name;
  std::vector<FactorId> factors;  // one currency, or pillars of one curve
  std::vector<ConcentrationLevel> levels;
};

struct RiskSettings {
  std::optional<HistoricalSettings> historical;
  std::optional<FhsSettings> fhs;
  std::optional<HypotheticalSettings> hypothetical;
  // Each term of the event add-on is the worst of a few scenarios: the experts', or a currency's.
  std::vector<std::vector<NamedScenario>> event_terms;
  EventBasis event_basis = EventBasis::kChange;
  std::vector<ConcentrationSettings> concentrations;
};

struct StandardTenors {
  std::vector<Tenor> swaps;
  std::vector<Tenor> forwards;
};

// What is worked out in advance. It changes how quick an answer is, and never the answer.
struct SpeedSettings {
  StandardTenors standard;
  size_t cache_bytes = 0;
};

// What an update or a clearing may not pass unless it is forced.
struct Controls {
  // By factor, "listed.NAME" or "commodity.NAME". A rate's is absolute, and the others' relative.
  std::map<std::string, double> largest_moves;
  std::optional<int> longest_step_days;
};

// All that a market file says, and what has been set since.
struct MarketDefinition {
  MarketData data;
  RiskSettings risk;
  SpeedSettings speed;
  std::vector<std::string> notes;  // on how its files were read
  uint64_t fingerprint = 0;        // of the files that it was read from
  uint64_t version = 1;            // counts the markets that a book has run on
  Controls controls;
  LiveValues live;
};

}  // namespace plimsoll
