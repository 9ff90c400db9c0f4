#include "plimsoll/engine/clearing/next_market.h"

#include <algorithm>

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
  for (const auto& [name, value] : change.values) {
    if (HasFinalPrice(running, definition.data, name)) {
      next.warnings.push_back(
          fmt::format("{} has been settled for good, and keeps its last price", name));
    } else {
      faults.Add(At("values",
                    SetLiveValue(name, value, join_histories, definition.live, definition.data)));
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

}  // namespace

absl::StatusOr<PlannedMarket> NextMarket(const Market& running, const LiveValues& live,
                                         const MarketDefinition* given, const MarketChange& change,
                                         SessionKind session, ClearedValues cleared) {
  if (change.as_of && !change.as_of->IsSupported()) return BadInput("as_of: is out of range");
  PlannedMarket next{given != nullptr ? *given : running.definition()};
  MarketData& data = next.definition.data;
  if (given == nullptr) RestoreFileValues(live, data);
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

  SetValues(running, change,
            session == SessionKind::kClearing && cleared == ClearedValues::kJoinHistories, next);
  next.faults.Update(BootstrapClearedDates(live, next.definition));
  KeepFormerFixings(running.data(), data);
  ForEachPart(running,
              [&](const auto& part) { part.FinishNext(session, next.definition, next.warnings); });
  for (Factor& factor : data.factors) {
    factor.cleared =
        session == SessionKind::kClearing ? std::nullopt : ClearedValue(running, factor.name);
  }

  next.definition.version = running.version() + 1;
  return next;
}

}  // namespace plimsoll
