#include "plimsoll/engine/scenario/scenarios.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {
namespace {

constexpr double kFxBump = 0.01;
constexpr double kRateBump = 0.0001;

// Appends scenarios to every factor's vector, and notes where they went.
class ScenarioWriter {
 public:
  ScenarioWriter(const MarketData& market, std::vector<double> today, Scenarios& out)
      : market_(market), today_(std::move(today)), out_(out) {
    out_.levels.resize(today_.size());
  }

  void AddSimulated(SetKind set, const SimulationSettings& settings, size_t count,
                    const std::vector<std::vector<double>>& changes) {
    const size_t set_begin = length_;
    for (size_t number = 0; number < settings.groups.size(); ++number) {
      const std::vector<FactorId>& group = settings.groups[number];
      const size_t begin = Grow(count);
      out_.blocks.push_back({set, number, begin, count, group});
      for (const FactorId f : group) {
        for (size_t s = 0; s < changes[f].size(); ++s) {
          out_.levels[f][begin + s] = Apply(market_.factors[f].change, changes[f][s], today_[f]);
        }
      }
      if (settings.combine == Combine::kSum) CloseSegment(set, begin, settings.measure);
    }
    if (settings.combine == Combine::kPooled) CloseSegment(set, set_begin, settings.measure);
  }

  // Adds named scenarios as one segment. They shift from today's values or, under `since_clearing`,
  // from those of the last clearing.
  void AddNamed(SetKind set, std::span<const NamedScenario> scenarios,
                const MeasureSettings& measure, EventBasis basis) {
    const size_t begin = length_;
    const auto earlier =
        static_cast<size_t>(std::ranges::count(out_.blocks, set, &ScenarioBlock::set));
    out_.blocks.push_back({set, earlier, begin, scenarios.size()});
    for (const NamedScenario& scenario : scenarios) {
      const size_t at = AddShifted(scenario.shifts);
      if (basis == EventBasis::kSinceClearing) ShiftFromClearing(set, scenario, at);
      out_.blocks.back().names.push_back(scenario.name);
    }
    CloseSegment(set, begin, measure);
  }

  size_t AddShifted(std::span<const Shift> shifts) {
    const size_t at = Grow(1);
    for (const Shift& shift : shifts) {
      out_.levels[shift.factor][at] = Apply(shift.kind, shift.size, today_[shift.factor]);
    }
    return at;
  }

  void AddVolumeProbe(const ConcentrationSettings& settings) {
    VolumeProbe probe{.scale = 1, .levels = settings.levels, .weight = 1};
    const FactorId first = settings.factors.front();
    if (market_.factors[first].kind == FactorKind::kFx) {
      probe.up = AddShifted({{{first, Change::kRelative, kFxBump}}});
      probe.down = AddShifted({{{first, Change::kRelative, -kFxBump}}});
      probe.scale = 1 / (2 * kFxBump * today_[first]);
    } else {
      std::vector<Shift> shifts;
      shifts.reserve(settings.factors.size());
      for (const FactorId f : settings.factors) shifts.push_back({f, Change::kAbsolute, kRateBump});
      probe.up = AddShifted(shifts);
      probe.down = out_.layout.today;
    }
    for (const ConcentrationLevel& level : settings.levels) probe.weight += level.rate.ToDouble();
    out_.layout.volumes.push_back(std::move(probe));
  }

  // Pads to a cache line, and returns the length.
  size_t Align() {
    Grow(RoundUpToLine(length_) - length_);
    return length_;
  }

  // Fails if no scenario moves some exchange rate, and warns of any other factor that none moves.
  absl::Status CheckMoved() {
    Faults faults;
    for (size_t f = 0; f < today_.size(); ++f) {
      const Factor& factor = market_.factors[f];
      if (std::ranges::any_of(out_.levels[f], [&](double level) { return level != today_[f]; })) {
        continue;
      }
      if (factor.kind == FactorKind::kFx) {
        faults.Add(
            BadInput("{}: no scenario set moves it, so the currency would be free of "
                     "margin; give it a history or a shift",
                     factor.name));
      } else {
        out_.warnings.push_back(fmt::format("no scenario set moves {}", factor.name));
      }
    }
    return faults.ToStatus();
  }

 private:
  void ShiftFromClearing(SetKind set, const NamedScenario& scenario, size_t at) {
    const Factor* passed = nullptr;
    for (const Shift& shift : scenario.shifts) {
      const Factor& factor = market_.factors[shift.factor];
      const double today = today_[shift.factor];
      const double from = factor.cleared.value_or(today);
      const double level = out_.levels[shift.factor][at] = Apply(shift.kind, shift.size, from);
      if ((level - from) * (today - level) > 0) passed = &factor;
    }
    if (passed == nullptr) return;
    out_.warnings.push_back(
        fmt::format("since the last clearing {} has moved past the {} scenario {}", passed->name,
                    NameOf(set), Quote(scenario.name)));
  }

  size_t Grow(size_t count) {
    length_ += count;
    for (size_t f = 0; f < today_.size(); ++f) out_.levels[f].resize(length_, today_[f]);
    return length_ - count;
  }

  void CloseSegment(SetKind set, size_t begin, const MeasureSettings& settings) {
    const size_t count = length_ - begin;
    std::vector<Segment>& segments = out_.layout.segments;
    const bool first_of_set = segments.empty() || segments.back().set != set;
    if (first_of_set && settings.measure != Measure::kWorst &&
        TailSize(count, settings.confidence) < Decimal(1)) {
      out_.warnings.push_back(fmt::format(
          "the {} set is too small for a confidence of {}: the worst of its {} scenarios is used",
          NameOf(set), settings.confidence.ToString(), count));
    }
    segments.push_back(
        {set, begin, count, TailMeasure(settings.measure, count, settings.confidence)});
    Align();
  }

  const MarketData& market_;
  const std::vector<double> today_;
  Scenarios& out_;
  size_t length_ = 0;
};

absl::StatusOr<std::shared_ptr<const SimulatedSets>> Simulate(const MarketDefinition& definition) {
  const RiskSettings& risk = definition.risk;
  auto sets = std::make_shared<SimulatedSets>();
  Faults faults;
  if (risk.historical) {
    absl::StatusOr<HistoricalSet> set = BuildHistorical(definition.data, *risk.historical);
    faults.Add(At("historical", set.status()));
    if (set.ok()) sets->historical = *std::move(set);
  }
  if (risk.fhs) {
    absl::StatusOr<FhsSet> set = BuildFhs(definition.data, *risk.fhs);
    faults.Add(At("fhs", set.status()));
    if (set.ok()) sets->fhs = *std::move(set);
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return sets;
}

void AddSimulatedSets(const RiskSettings& risk, ScenarioWriter& writer, Scenarios& out) {
  if (const std::optional<HistoricalSet>& set = out.simulated->historical; set && risk.historical) {
    out.warnings.insert(out.warnings.end(), set->warnings.begin(), set->warnings.end());
    out.historical_dates = set->end_dates;
    writer.AddSimulated(SetKind::kHistorical, *risk.historical, set->end_dates.size(),
                        set->changes);
  }
  if (const std::optional<FhsSet>& set = out.simulated->fhs; set && risk.fhs) {
    out.warnings.insert(out.warnings.end(), set->warnings.begin(), set->warnings.end());
    out.forecasts = set->forecasts;
    writer.AddSimulated(SetKind::kFhs, *risk.fhs, risk.fhs->scenarios, set->changes);
  }
}

}  // namespace

std::string Scenarios::NameIn(const ScenarioBlock& block, size_t index) const {
  if (!block.names.empty()) return block.names[index];
  return block.set == SetKind::kHistorical ? historical_dates[index].ToString()
                                           : std::to_string(index + 1);
}

std::vector<double> Scenarios::TodaysLevels() const {
  std::vector<double> today;
  today.reserve(levels.size());
  for (const std::vector<double>& of_factor : levels) today.push_back(of_factor[layout.today]);
  return today;
}

absl::StatusOr<Scenarios> BuildScenarios(const MarketDefinition& definition,
                                         std::span<const NamedScenario> extra,
                                         std::shared_ptr<const SimulatedSets> simulated) {
  const RiskSettings& risk = definition.risk;
  // The sets are built even without today's values, to find their faults in the same run.
  const absl::StatusOr<std::vector<double>> today = TodaysValues(definition.data);
  const absl::StatusOr<std::shared_ptr<const SimulatedSets>> sets =
      simulated != nullptr ? std::move(simulated) : Simulate(definition);
  Faults faults;
  faults.Add(today.status());
  faults.Add(sets.status());
  PLIMSOLL_TRY(faults.ToStatus());

  Scenarios out{.simulated = *sets};
  ScenarioWriter writer(definition.data, *today, out);
  AddSimulatedSets(risk, writer, out);
  if (risk.hypothetical) {
    writer.AddNamed(SetKind::kHypothetical, risk.hypothetical->scenarios,
                    risk.hypothetical->measure, risk.event_basis);
  }
  for (const std::vector<NamedScenario>& term : risk.event_terms) {
    writer.AddNamed(SetKind::kEvent, term, {.measure = Measure::kWorst}, risk.event_basis);
  }
  PLIMSOLL_TRY(writer.CheckMoved());

  Layout& layout = out.layout;
  layout.event_basis = risk.event_basis;
  layout.extra_begin = writer.Align();
  for (const NamedScenario& scenario : extra) writer.AddShifted(scenario.shifts);
  layout.kept_length = writer.Align();
  layout.today = writer.AddShifted({});
  for (const ConcentrationSettings& settings : risk.concentrations) writer.AddVolumeProbe(settings);
  layout.length = writer.Align();
  PLIMSOLL_CHECK(layout.segments.size() <= kMostSegments);
  PLIMSOLL_CHECK(layout.volumes.size() <= kMostConcentrations);
  return out;
}

Scenarios BuildShifted(const MarketData& market, const Scenarios& built,
                       std::span<const Shift> shifts) {
  Scenarios out;
  ScenarioWriter writer(market, built.TodaysLevels(), out);
  writer.AddShifted(shifts);
  out.layout.today = writer.AddShifted({});
  out.layout.length = writer.Align();
  return out;
}

}  // namespace plimsoll
