#include "plimsoll/engine/clearing/next_market.h"

#include <algorithm>

#include "plimsoll/engine/clearing/final_terms.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/engine/market_data/fixings.h"

namespace plimsoll {
namespace {

absl::Status CheckFollows(const MarketData& running, const MarketData& next, Session session) {
  const std::string& base = running.currencies.front().name;
  if (next.currencies.front().name != base) return BadInput("base_currency: must stay {}", base);
  if (session == Session::kIntraday && next.as_of != running.as_of) {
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

// Widenings and shifts last until the clearing. But one that was made for other prices would count
// the move twice, so an instrument with new prices opens afresh.
void CarryBounds(const Market& running, Session session, MarketData& next) {
  const bool intraday = session == Session::kIntraday;
  for (Future& future : next.listed.futures) {
    future.widenings.clear();
    const Contract* contract = running.grid().Find(future.name);
    if (!intraday || contract == nullptr || contract->kind != ContractKind::kFuture) continue;
    const Future& before = running.data().listed.futures[contract->group];
    if (before.settlement_price == future.settlement_price && before.limit == future.limit) {
      future.widenings = before.widenings;
    }
  }
  const std::vector<Commodity>& commodities = running.data().commodities;
  for (Commodity& commodity : next.commodities) {
    commodity.shifts.clear();
    const auto before = std::ranges::find(commodities, commodity.name, &Commodity::name);
    if (intraday && before != commodities.end() && before->price == commodity.price &&
        std::ranges::equal(before->terms, commodity.terms, {}, &KeyTerm::days, &KeyTerm::days)) {
      commodity.shifts = before->shifts;
    }
  }
}

// A script may go on sending the price of an instrument that has ended. That must change nothing.
bool HasFinalPrice(const Market& running, const MarketData& next, const std::string& name) {
  if (!name.starts_with(kListedPrefix)) return false;
  const Contract* before = running.grid().Find(name.substr(kListedPrefix.size()));
  if (before == nullptr || !before->settled) return false;
  const ListedData& listed = next.listed;
  const auto future = std::ranges::find(listed.futures, before->name, &Future::name);
  if (future != listed.futures.end()) return future->settled;
  const auto option = std::ranges::find(listed.options, before->name, &ListedOption::name);
  return option != listed.options.end() && option->final_price;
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

void RaiseLimitsToMinMargin(const Market& running, PlannedMarket& next) {
  MarketData& data = next.definition.data;
  for (Future& future : data.listed.futures) {
    const Decimal least = LeastLimit(future);
    if (future.limit >= least) continue;
    const Int128 tick = future.tick.nanos();
    const Decimal raised = Decimal::FromNanos(-DivideDown(-least.nanos(), tick) * tick);
    const std::vector<Future>& futures = running.data().listed.futures;
    const auto before = std::ranges::find(futures, future.name, &Future::name);
    if (before == futures.end() || before->limit != raised) {
      next.warnings.push_back(fmt::format(
          "the limit of {} rises from {} to {}, to keep its min_margin at a price of {}",
          future.name, future.limit.ToString(), raised.ToString(),
          future.settlement_price.ToString()));
    }
    SetLiveLimit(future, raised, data.as_of, next.definition.live);
  }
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
                                         Session session, ClearedValues cleared) {
  if (change.as_of && !change.as_of->IsSupported()) return BadInput("as_of: is out of range");
  PlannedMarket next{given != nullptr ? *given : running.definition()};
  MarketData& data = next.definition.data;
  if (given == nullptr) RestoreFileValues(live, data);
  const Date files_as_of = data.as_of;
  data.as_of = change.as_of.value_or(files_as_of);
  PLIMSOLL_TRY(CheckFollows(running.data(), data, session));
  LiveValues standing = live;
  NoteRelistings(running, data, standing);
  if (change.reset_values) {
    next.definition.live = {};
    if (data.as_of != files_as_of) MoveTo(data.as_of, data);
  } else {
    const FileDelivery files{files_as_of, given != nullptr, data.as_of != running.data().as_of};
    next.definition.live = LayLiveValues(standing, files, data, next.warnings);
  }
  KeepFinalTerms(running, data);
  KeepFormerCalendars(running.data(), data);
  data.unrecorded_until = running.data().unrecorded_until.value_or(running.data().as_of);

  SetValues(running, change,
            session == Session::kClearing && cleared == ClearedValues::kJoinHistories, next);
  next.faults.Update(BootstrapClearedDates(live, next.definition));
  KeepFormerFixings(running.data(), data);
  RaiseLimitsToMinMargin(running, next);
  if (session == Session::kClearing) FixFinalTerms(running, data, next.warnings);
  for (Factor& factor : data.factors) {
    factor.cleared =
        session == Session::kClearing ? std::nullopt : ClearedValue(running, factor.name);
  }
  CarryBounds(running, session, data);
  next.definition.version = running.version() + 1;
  return next;
}

}  // namespace plimsoll
