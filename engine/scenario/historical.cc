#include "plimsoll/engine/scenario/historical.h"

#include <algorithm>

#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {
namespace {

// Marks the observation dates on which a scenario's change ends.
absl::StatusOr<std::vector<bool>> ChooseEnds(const MarketData& market,
                                             const HistoricalSettings& settings,
                                             const std::vector<Date>& dates,
                                             std::vector<std::string>& warnings) {
  if (dates.size() < settings.scenarios + settings.horizon) {
    return BadInput(
        "scenarios: the history is too short: {} scenarios over {} days need {} "
        "observation dates, and {} has {} up to {}",
        settings.scenarios, settings.horizon, settings.scenarios + settings.horizon, market.dates,
        dates.size(), market.as_of.ToString());
  }
  std::vector<bool> chosen(dates.size() - settings.scenarios, false);
  chosen.resize(dates.size(), true);
  for (const Period& period : settings.stress) {
    const std::string label = period.first.ToString() + " to " + period.last.ToString();
    if (period.first > market.as_of) {
      warnings.push_back(fmt::format("the stress period {} is after as_of, and is unused", label));
      continue;
    }
    bool used = false;
    for (size_t i = settings.horizon; i < dates.size(); ++i) {
      if (period.first <= dates[i] && dates[i] <= period.last) chosen[i] = used = true;
    }
    if (!used && period.first <= dates.back()) {
      return BadInput("stress: {} has no change that ends in the period {}", market.dates, label);
    }
  }
  return chosen;
}

}  // namespace

absl::StatusOr<HistoricalSet> BuildHistorical(const MarketData& market,
                                              const HistoricalSettings& settings) {
  HistoricalSet set;
  PLIMSOLL_ASSIGN(const std::vector<Date> dates, ObservationDates(market, market.as_of));
  PLIMSOLL_ASSIGN(const std::vector<bool> chosen,
                  ChooseEnds(market, settings, dates, set.warnings));

  // The chosen dates form unbroken runs, and each is read on its own. So a history may have a gap
  // between a stress period and the recent dates.
  std::vector<std::span<const Date>> runs;
  for (size_t i = 0; i < dates.size(); ++i) {
    if (!chosen[i]) continue;
    set.end_dates.push_back(dates[i]);
    const Date* first = chosen[i - 1] ? runs.back().data() : &dates[i - settings.horizon];
    if (chosen[i - 1]) runs.pop_back();
    runs.emplace_back(first, &dates[i] + 1);
  }

  Faults faults;
  for (size_t f = 0; f < market.factors.size(); ++f) {
    const Factor& factor = market.factors[SourceOfChanges(market, f)];
    std::vector<double>& changes = set.changes.emplace_back();
    if (!factor.history) continue;
    for (const std::span<const Date> run : runs) {
      const auto part = ChangesOver(factor, run, settings.horizon, market.max_stale_days);
      faults.Add(part.status());
      if (!part.ok()) break;
      changes.insert(changes.end(), part->begin(), part->end());
    }
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return set;
}

}  // namespace plimsoll
