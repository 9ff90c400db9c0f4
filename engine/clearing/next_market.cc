#include "plimsoll/engine/clearing/next_market.h"

#include <algorithm>
#include <ranges>
#include <set>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/engine/market_data/fixings.h"
#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

absl::Status CheckFollows(const MarketData& running, const MarketData& next, SessionKind session) {
  const std::string& base = running.currencies.front().name;
  if (next.currencies.front().name != base) return BadInput("base_currency: must stay {}", base);
  if (session == SessionKind::kIntraday && next.as_of != running.as_of) {
    return absl::FailedPreconditionError(
        fmt::format("as_of: is {} and the running market's {}; only a clearing changes the date, "
                    "so give the market file the running one",
                    next.as_of.ToString(), running.as_of.ToString()));
  }
  if (next.as_of < running.as_of) {
    return absl::FailedPreconditionError(fmt::format("as_of: {} is before the running market's {}",
                                                     next.as_of.ToString(),
                                                     running.as_of.ToString()));
  }
  return absl::OkStatus();
}

std::optional<double> ClearedValue(const Market& running, const std::string& name) {
  const std::vector<Factor>& factors = running.data().factors;
  const auto found = std::ranges::find(factors, name, &Factor::name);
  if (found == factors.end()) return std::nullopt;
  const auto place = static_cast<size_t>(found - factors.begin());
  return found->cleared.value_or(running.scenarios().levels[place][running.layout().today]);
}

// Calls step(market) for each market's part of the snapshot.
template <typename Step>
void ForEachPart(const Market& running, const Step& step) {
  AllMarkets::ForEach([&](auto tag) { step(std::get<tag>(running.parts())); });
}

bool HasFinalPrice(const Market& running, const MarketData& next, const std::string& name) {
  bool is_final = false;
  ForEachPart(running, [&](const auto& part) { is_final |= part.HasFinalPrice(next, name); });
  return is_final;
}

void SetValues(const Market& running, const MarketChange& change, bool join_histories,
               PlannedMarket& next) {
  MarketDefinition& definition = next.definition;
  Faults faults(change.values.size() + 1);
  std::set<std::string> set_so_far;
  for (const auto& [name, value] : change.values) {
    if (HasFinalPrice(running, definition.data, name)) {
      next.warnings.push_back(
          fmt::format("{} has been settled for good, and keeps its last price", name));
      continue;
    }
    const absl::StatusOr<std::string>& set = next.set_as[name] =
        SetLiveValue(name, value, join_histories, definition.live, definition.data);
    faults.Add(At("values", set.status()));
    if (set.ok() && !set_so_far.insert(*set).second) {
      next.warnings.push_back(
          fmt::format("{} is given under two names, and takes the value of {}", *set, Quote(name)));
    }
  }
  faults.Add(CheckNoneStale(definition.live, definition.data));
  next.faults = faults.ToStatus();
}

// A curve of par quotes has a history of zero rates, which follows from its quotes' own.
absl::Status BootstrapClearedDates(const LiveValues& before, MarketDefinition& next) {
  const std::optional<Date> then = FirstClearedDate(before);
  const std::optional<Date> now = FirstClearedDate(next.live);
  if (!then && !now) return absl::OkStatus();
  const Date as_of = next.data.as_of;
  return BootstrapHistories(next.data, std::min(then.value_or(as_of), now.value_or(as_of)));
}

void NoteClearedValues(const Market& running, SessionKind session, MarketData& next) {
  for (Factor& factor : next.factors) {
    factor.cleared =
        session == SessionKind::kClearing ? std::nullopt : ClearedValue(running, factor.name);
  }
}

bool ListsInstruments(const MarketChange& change) {
  return !change.futures.empty() || !change.options.empty();
}

absl::Status ListInstruments(const MarketChange& change, PlannedMarket& next) {
  if (!ListsInstruments(change)) return absl::OkStatus();
  for (const FutureListing& future : change.futures)
    PLIMSOLL_TRY(CheckId("instrument", future.instrument));
  for (const OptionListing& option : change.options)
    PLIMSOLL_TRY(CheckId("instrument", option.instrument));
  const std::map<std::string, double>& largest = next.definition.controls.largest_moves;
  const auto bounds_future = [](const auto& move) { return move.first.starts_with(kListedPrefix); };
  if (!change.futures.empty() && !largest.contains(Controls::kEveryFuture) &&
      std::ranges::any_of(largest, bounds_future))
    next.warnings.emplace_back("largest_move bounds other futures, but not the new ones");
  MarketData& data = next.definition.data;
  return AddListings(change.futures, change.options, data.as_of, data.listed);
}

// The instruments come back at the prices that they were listed with, as if the files had them.
// Their live prices are then laid over those, like any others.
void KeepListedSinceFiles(const MarketData& running, const LiveValues& live, MarketData& files) {
  if (!HasAddedListings(running.listed)) return;
  MarketData as_listed = running;
  RestoreFileValues(live, as_listed);
  KeepAddedListings(as_listed.listed, files.listed);
}

// Whether an intraday change without files leaves all but today's values as they are. A fixing is
// part of a history. And a market of stored format 1 or 2 that has seen a change does not know
// which of its values are live.
bool ChangesOnlyValues(const MarketData& running, const MarketLog& log,
                       const MarketChange& change) {
  const auto is_fixing = [](const auto& value) { return value.first.starts_with(kIndexPrefix); };
  const auto is_session = [](const auto& one) {
    return std::holds_alternative<MarketLog::Session>(one.second);
  };
  return !change.reset_values && !ListsInstruments(change) &&
         change.as_of.value_or(running.as_of) == running.as_of &&
         std::ranges::none_of(change.values, is_fixing) &&
         (running.RecordsSettlement() || std::ranges::none_of(log.entries, is_session));
}

// The short way to the next definition, which need not go back to the files.
PlannedMarket NextValues(const Market& running, const MarketChange& change) {
  PlannedMarket next{running.definition()};
  MarketData& data = next.definition.data;
  RestoreDerivedPrices(next.definition.live, data);
  if (change.values.empty() ||
      !std::ranges::all_of(std::views::keys(change.values), IsExchangePrice)) {
    // A bond keeps the spread that its price implied, and so follows its curve.
    data.bonds = running.otc().data().bonds;
    NoteClearedValues(running, SessionKind::kIntraday, data);
  }
  data.unrecorded_until = data.unrecorded_until.value_or(data.as_of);
  SetValues(running, change, /*join_histories=*/false, next);
  ForEachPart(running, [&](const auto& part) {
    part.FinishNext(SessionKind::kIntraday, next.definition, next.warnings);
  });
  ++next.definition.version;
  next.changed = ChangedValues::Between(running.definition(), next.definition);
  return next;
}

}  // namespace

absl::StatusOr<PlannedMarket> NextMarket(const Market& running, const MarketLog& log,
                                         const MarketDefinition* given, const MarketChange& change,
                                         SessionKind session, ClearedValues cleared) {
  if (given == nullptr && session == SessionKind::kIntraday &&
      ChangesOnlyValues(running.data(), log, change))
    return NextValues(running, change);
  const LiveValues live = running.data().RecordsSettlement()
                              ? running.definition().live
                              : InferLiveValues(log.ValuesSetSinceFiles(), running.data());
  if (change.as_of && !change.as_of->IsSupported()) return BadInput("as_of: is out of range");
  PlannedMarket next{given != nullptr ? *given : running.definition()};
  MarketData& data = next.definition.data;
  if (given == nullptr) {
    RestoreFileValues(live, data);
  } else {
    KeepListedSinceFiles(running.data(), live, data);
  }
  const Date files_as_of = data.as_of;
  data.as_of = change.as_of.value_or(files_as_of);
  PLIMSOLL_TRY(CheckFollows(running.data(), data, session));
  LiveValues standing = live;
  ForEachPart(running, [&](const auto& part) { part.BeginNext(data, standing); });
  if (change.reset_values) {
    next.definition.live = {};
    ForEachPrice(data, &InstrumentPrice::DropImplied);
    if (data.as_of != files_as_of) MoveTo(data.as_of, data);
  } else {
    const FileDelivery files{files_as_of, given != nullptr, data.as_of != running.data().as_of};
    next.definition.live = ApplyLiveValues(standing, files, data, next.warnings);
  }
  ForEachPart(running, [&](const auto& part) { part.KeepFinalTerms(data); });
  KeepFormerCalendars(running.data(), data);
  data.unrecorded_until = running.data().unrecorded_until.value_or(running.data().as_of);
  PLIMSOLL_TRY(ListInstruments(change, next));

  SetValues(running, change,
            session == SessionKind::kClearing && cleared == ClearedValues::kJoinHistories, next);
  next.faults.Update(BootstrapClearedDates(live, next.definition));
  KeepFormerFixings(running.data(), data);
  ForEachPart(running,
              [&](const auto& part) { part.FinishNext(session, next.definition, next.warnings); });
  NoteClearedValues(running, session, data);
  next.definition.version = running.version() + 1;
  return next;
}

}  // namespace plimsoll
