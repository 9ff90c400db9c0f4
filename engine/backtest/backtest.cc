#include "plimsoll/engine/backtest/backtest.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>

#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/trades.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {
namespace {

// An empty track for each set, and then the combined one. A set with no horizon or confidence of
// its own takes the longest and the highest of the others.
absl::StatusOr<std::vector<MarginTrack>> EmptyTracks(const RiskSettings& risk) {
  std::vector<MarginTrack> tracks;
  MarginTrack combined{"combined"};
  const auto add = [&](SetKind set, size_t horizon, const MeasureSettings& measure, size_t count) {
    // A new loss is expected to exceed the worst of n scenarios once in n + 1 times.
    const double confidence = measure.measure == Measure::kWorst
                                  ? 1 - (1 / static_cast<double>(count + 1))
                                  : measure.confidence.ToDouble();
    tracks.push_back({std::string(NameOf(set)), horizon, confidence});
    combined.horizon = std::max(combined.horizon, horizon);
    combined.confidence = std::max(combined.confidence, confidence);
  };
  if (const auto& set = risk.historical)
    add(SetKind::kHistorical, set->horizon, set->measure, set->scenarios);
  if (const auto& set = risk.fhs) add(SetKind::kFhs, set->horizon, set->measure, set->scenarios);
  if (tracks.empty())
    return BadInput("a backtest needs a [historical] or [fhs] set, for its horizon");
  if (risk.hypothetical) {
    tracks.push_back(combined);
    tracks.back().name = NameOf(SetKind::kHypothetical);
  }
  tracks.push_back(combined);
  return tracks;
}

class Backtester {
 public:
  Backtester(MarketDefinition market, const std::vector<Row<Trade>>& trades,
             const BacktestOptions& options)
      : market_(std::move(market)), trades_(trades), options_(options) {
    market_.speed = {};
  }

  absl::StatusOr<Backtest> Run() {
    PLIMSOLL_ASSIGN(tracks_, EmptyTracks(market_.risk));
    PLIMSOLL_TRY(ChooseDates());
    for (size_t i = 0; i < trades_.size(); ++i) rows_[trades_[i].command.account].push_back(i);
    if (rows_.empty()) return BadInput("trades: there is none");
    for (MarginTrack& track : tracks_)
      track.margins = track.losses = std::vector(result_.dates.size(), 0.0);
    for (const auto& [account, rows] : rows_) {
      PLIMSOLL_TRY(At(trades_[rows.front()].origin, CheckId("account", account.text())));
      result_.accounts.push_back({account, tracks_});
    }
    PLIMSOLL_TRY(RunDays());

    for (AccountBacktest& account : result_.accounts) {
      for (MarginTrack& track : account.tracks) {
        track.coverage =
            MeasureCoverage(track.margins, track.losses, track.horizon, 1 - track.confidence);
      }
    }
    for (const auto& [warning, days] : warning_days_) {
      result_.warnings.push_back(
          fmt::format("on {} of {} days, {}", days, result_.dates.size(), warning));
    }
    result_.base_currency = market_.data.currencies.front().name;
    return std::move(result_);
  }

 private:
  absl::Status ChooseDates() {
    const std::string range = options_.from.ToString() + " to " + options_.to.ToString();
    if (options_.to < options_.from) return BadInput("the range {} ends before it starts", range);
    PLIMSOLL_ASSIGN(all_dates_, ObservationDates(market_.data, market_.data.as_of));
    const size_t horizon = tracks_.back().horizon;
    first_ = static_cast<size_t>(std::ranges::lower_bound(all_dates_, options_.from) -
                                 all_dates_.begin());
    for (size_t i = first_; i + horizon < all_dates_.size() && all_dates_[i] <= options_.to; ++i) {
      result_.dates.push_back(all_dates_[i]);
    }
    if (result_.dates.empty()) {
      return BadInput(
          "the range {} has no observation date with {} more after it; up to as_of, {} "
          "runs from {} to {}",
          range, horizon, market_.data.dates, all_dates_.front().ToString(),
          all_dates_.back().ToString());
    }
    if (all_dates_[first_ + result_.dates.size()] <= options_.to) {
      result_.warnings.push_back(
          fmt::format("the range is cut at {}: later outcomes lie after as_of "
                      "or the end of the history",
                      result_.dates.back().ToString()));
    }
    return absl::OkStatus();
  }

  // Runs the days in parallel. The days between two fits of the models are one piece of work. If
  // several days fail, the earliest one's error is given.
  absl::Status RunDays() {
    const size_t days = result_.dates.size();
    const size_t stretch = std::clamp<size_t>(options_.refit_days, 1, days);
    std::vector<absl::Status> outcomes((days + stretch - 1) / stretch);
    std::atomic<bool> failed = false;
    std::atomic<size_t> next = 0;
    ParallelFor(outcomes.size(), [&](size_t /*turn*/) {
      if (failed) return;
      const size_t piece = next++;
      MarketDefinition known = market_;
      for (size_t day = piece * stretch; day < std::min(days, (piece + 1) * stretch); ++day) {
        outcomes[piece] = At("on " + result_.dates[day].ToString(), RunDay(day, known));
        if (outcomes[piece].ok()) continue;
        failed = true;
        return;
      }
    });
    for (const absl::Status& outcome : outcomes) PLIMSOLL_TRY(outcome);
    return absl::OkStatus();
  }

  // Gives the moves that really followed the day, as one scenario for each track's horizon.
  absl::StatusOr<std::vector<NamedScenario>> Outcomes(size_t day) const {
    std::vector<NamedScenario> outcomes;
    for (const MarginTrack& track : tracks_) {
      std::vector<Shift>& shifts = outcomes.emplace_back().shifts;
      const std::span dates = std::span(all_dates_).subspan(first_ + day, track.horizon + 1);
      for (size_t f = 0; f < market_.data.factors.size(); ++f) {
        const Factor& factor = market_.data.factors[SourceOfChanges(market_.data, f)];
        if (!factor.history) continue;
        PLIMSOLL_ASSIGN(const std::vector<double> change,
                        ChangesOver(factor, dates, track.horizon, market_.data.max_stale_days));
        shifts.push_back({static_cast<FactorId>(f), factor.change, change.front()});
      }
    }
    return outcomes;
  }

  absl::Status RunDay(size_t day, MarketDefinition& known) {
    // Today's listed market and bonds do not apply to a past day.
    known.data.listed = {};
    known.data.bonds = {};
    MoveTo(result_.dates[day], known.data);
    PLIMSOLL_ASSIGN(const std::vector<NamedScenario> outcomes, Outcomes(day));
    PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, Market::Build(known, outcomes));
    if (known.risk.fhs) PinModels(market->scenarios().forecasts, *known.risk.fhs);

    const Market::WorkspaceLease workspace = market->LeaseWorkspace();
    for (AccountBacktest& result : result_.accounts) {
      SettlementCode account(AccountTree(result.account), market, {});
      for (const size_t row : rows_.at(result.account)) {
        const Trade& trade = trades_[row].command;
        const absl::Status booked =
            FormOf(trade.deal).has_history
                ? BookTrade({account, kCodeNode, *workspace}, trade).status()
                : BadInput(
                      "product: a backtest takes over-the-counter trades "
                      "only, since only they have a history");
        if (!booked.ok()) return At(LabelOfRow(trades_[row].origin, "trades", row), booked);
      }
      Record(
          day, account.portfolio().Parts(*workspace),
          account.portfolio().exposure<OtcMarket>().changes().subspan(market->layout().extra_begin),
          result.tracks);
    }

    const std::scoped_lock lock(mutex_);
    for (const std::string& warning : market->scenarios().warnings) ++warning_days_[warning];
    if (options_.progress) options_.progress(++days_done_, result_.dates.size());
    return absl::OkStatus();
  }

  static void Record(size_t day, const LimitParts& parts, std::span<const Ticks> outcomes,
                     std::vector<MarginTrack>& tracks) {
    size_t t = 0;
    double& combined = tracks.back().margins[day];
    for (const std::optional<Money>& figure : {parts.historical, parts.fhs, parts.hypothetical}) {
      if (!figure) continue;
      const double margin = std::max(0.0, (parts.value - *figure).ToDouble());
      tracks[t++].margins[day] = margin;
      combined = std::max(combined, margin);
    }
    for (t = 0; t < tracks.size(); ++t) tracks[t].losses[day] = ToMoney(-outcomes[t]).ToDouble();
  }

  MarketDefinition market_;
  const std::vector<Row<Trade>>& trades_;
  const BacktestOptions& options_;
  std::vector<MarginTrack> tracks_;
  std::map<AccountId, std::vector<size_t>> rows_;
  std::vector<Date> all_dates_;
  size_t first_ = 0;
  Backtest result_;

  std::mutex mutex_;
  std::map<std::string, size_t> warning_days_;
  size_t days_done_ = 0;
};

}  // namespace

std::vector<size_t> MarginTrack::ExceptionDays() const {
  std::vector<size_t> days;
  for (size_t day = 0; day < margins.size(); ++day) {
    if (losses[day] > margins[day]) days.push_back(day);
  }
  return days;
}

absl::StatusOr<Backtest> RunBacktest(const MarketDefinition& market,
                                     const std::vector<Row<Trade>>& trades,
                                     const BacktestOptions& options) {
  return Backtester(market, trades, options).Run();
}

}  // namespace plimsoll
