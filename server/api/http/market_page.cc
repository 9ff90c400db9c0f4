#include "plimsoll/server/api/http/market_page.h"

#include "plimsoll/engine/core/version.h"
#include "plimsoll/server/api/commands/table.h"
#include "plimsoll/server/journal/store.h"
#include "plimsoll/server/json/book_json.h"
#include "plimsoll/server/json/market_json.h"

namespace plimsoll {
namespace {

double AgeInSeconds(const LimitFeed::Summary& summary, const Market& market) {
  if (summary.market_version != market.version()) return 0;  // The feed has yet to see it.
  return std::max(0.0, std::chrono::duration<double>(UtcNow() - summary.market_since).count());
}

void WriteFactors(const Market& market, JsonWriter& json) {
  const Scenarios& scenarios = market.scenarios();
  size_t place = 0;
  json.Objects("factors", market.data().factors, [&](const Factor& factor) {
    const size_t f = place++;
    const std::optional<FactorForecast> forecast =
        scenarios.forecasts.empty() ? std::nullopt : scenarios.forecasts[f];
    const double today = scenarios.levels[f][scenarios.layout.today];
    json.Field("name", factor.name);
    json.Field("value",
               Decimal::FromDouble(factor.kind == FactorKind::kFx ? today : today / kPercent));
    json.Field("change", factor.change);
    json.Field("model", forecast ? std::optional(forecast->model.variance) : std::nullopt);
    json.Field("volatility",
               forecast ? std::optional(forecast->volatilities.front()) : std::nullopt);
    json.Field("fallback", forecast && !forecast->fallback.empty()
                               ? std::optional(forecast->fallback)
                               : std::nullopt);
  });
}

// In a cluster the oldest shard holds the proposed shifts, and does not show them to members.
absl::StatusOr<ShiftStatus> ShiftsOf(const HttpCall& call) {
  PLIMSOLL_ASSIGN(const auto cluster, call.Cluster());
  if (!cluster) return call.backend.book.GetShifts();
  return commands::kGetShifts.roles.Has(call.caller.token().role) ? cluster->GetShifts()
                                                                  : ShiftStatus();
}

void WriteHouse(const HttpCall& call, const Market& market, const ShiftStatus& shifts,
                JsonWriter& json) {
  const Backend& backend = call.backend;
  json.Field("version", Version());
  json.Field("warnings", market.scenarios().warnings);
  const std::string fault = backend.store != nullptr ? backend.store->Status().fault : "";
  json.Field("fault", fault.empty() ? std::nullopt : std::optional(fault));
  json.Field("automatic_shifts", shifts.automatic);
  WriteFactors(market, json);
  json.Field("latency_bounds", Metrics::Bounds());
  json.Objects("latencies", backend.metrics->Latencies(), [&](const Metrics::Latency& latency) {
    json.Field("way", latency.transport);
    json.Field("step", latency.step);
    json.Field("counts", latency.counts);
  });
}

}  // namespace

absl::Status WriteMarket(const HttpCall& call, JsonWriter& json) {
  const Book& book = call.backend.book;
  const std::shared_ptr<const Market> market = BookView(book).market();
  PLIMSOLL_ASSIGN(const std::vector<Corridors> corridors, book.GetCorridors());
  PLIMSOLL_ASSIGN(const ShiftStatus shifts, ShiftsOf(call));
  json.Field("market_version", market->version());
  json.Field("as_of", market->data().as_of.ToString());
  json.Field("age_seconds", AgeInSeconds(call.backend.feed->Summarise(), *market));
  json.Object("commodities", [&] {
    for (const Corridors& one : corridors)
      json.Object(one.commodity, [&] { WriteCorridors(one, json); });
  });
  WriteBonds(*market, json);
  WriteConventions(market->data(), json);
  const std::map<std::string, ShiftTexts> none;
  const bool is_member = call.caller.token().role == Role::kMember;
  json.Objects("saved_stresses", is_member ? none : market->definition().saved_stresses,
               [&](const auto& saved) {
                 json.Field("name", saved.first);
                 json.Object("shifts", [&] {
                   for (const auto& [name, shift] : saved.second) json.Field(name, shift);
                 });
               });
  json.Objects("proposals", shifts.proposals,
               [&](const ShiftEvent& event) { WriteShift(event, json); });
  if (commands::kGetStatus.roles.Has(call.caller.token().role)) {
    json.Object("house", [&] { WriteHouse(call, *market, shifts, json); });
  } else {
    json.Field("house", std::optional<bool>());
  }
  return absl::OkStatus();
}

std::string MetricsText(const HttpCall& call) {
  const LimitFeed::Summary summary = call.backend.feed->Summarise();
  const std::shared_ptr<const Market> market = BookView(call.backend.book).market();
  std::vector<Metrics::Reading> readings;
  const auto add = [&](const char* name, const char* help, auto value) {
    readings.push_back({name, help, static_cast<double>(value)});
  };
  add("codes", "Settlement codes that are open.", summary.codes);
  add("margin_calls", "Codes in a margin call.", summary.margin_calls);
  add("watchers", "Open streams of limits.", summary.watchers);
  add("market_version", "The running market's.", market->version());
  add("market_age_seconds", "Since this server took up the running market.",
      AgeInSeconds(summary, *market));
  if (const Store* store = call.backend.store) {
    const StoreStatus status = store->Status();
    add("journal_sequence", "The last record.", status.sequence);
    add("journal_synced_sequence", "The last record that is known to be on the disk.",
        status.synced_sequence);
    add("journal_fault", "1 while changes are refused.", !status.fault.empty());
    if (status.role) {
      add("shard_primary", "1 while this server holds its shard's lease.",
          status.role == ServerRole::kPrimary);
      add("shard_cut_off", "1 while it is out of touch with the stream.",
          status.role == ServerRole::kCutOff);
      for (const auto& [reason, name] : NamesOf(CutOffReason{})) {
        add("shard_cut_off_reason", "1 for the reason why it is, and 0 for the others.",
            status.cut_off_reason == reason);
        readings.back().label.emplace("reason", name);
      }
      add("shard_epoch", "Each takeover adds one.", status.epoch);
    }
  }
  return call.backend.metrics->ToText(readings);
}

}  // namespace plimsoll
