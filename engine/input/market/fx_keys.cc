#include "plimsoll/engine/input/market/fx_keys.h"

#include "plimsoll/engine/input/market/references.h"
#include "plimsoll/engine/input/market/series_keys.h"
#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {
namespace {

absl::Status CheckHasInverse(double rate) {
  return rate > 0 ? absl::OkStatus() : BadInput("must be positive, not {}", rate);
}

void Invert(Factor& rate) {
  if (rate.value) rate.value = 1 / *rate.value;
  if (!rate.history) return;
  std::vector<Observation> inverted;
  for (const auto& [day, value] : rate.history->observations())
    inverted.push_back({day, 1 / value});
  rate.history = std::make_shared<Series>(rate.history->source(), std::move(inverted));
}

// The history keeps its own dates, less those on which `via` is stale or has no value yet.
absl::Status MultiplyBy(const Factor& via, const MarketData& market, Factor& rate) {
  if (via.value && !rate.value) rate.value = KnownOn(rate, market.as_of, market.max_stale_days);
  if (rate.value) {
    PLIMSOLL_ASSIGN(const double today, TodaysValue(via, market));
    rate.value = *rate.value * today;
  }
  if (!rate.history) return absl::OkStatus();
  std::vector<Observation> crossed;
  for (const auto& [day, value] : rate.history->observations()) {
    if (const std::optional<double> then = KnownOn(via, day, market.max_stale_days))
      crossed.push_back({day, value * *then});
  }
  rate.history = std::make_shared<Series>(
      fmt::format("{}, through {}", rate.history->source(), via.name), std::move(crossed));
  return absl::OkStatus();
}

}  // namespace

Factor ReadExchangeRate(const Section& table) {
  if (!table.Has("file") && !table.Has("value")) table.Fail("", "needs a `file` or a `value`");
  const bool inverse = table.Get<bool>("inverse").value_or(false);
  Factor rate{.name = "fx." + table.name(),
              .kind = FactorKind::kFx,
              .change = table.Get<Change>("change").value_or(Change::kRelative),
              .value = table.Within("value", 1e-12, 1e12),
              .history = SeriesKeys(table, 1, inverse ? CheckHasInverse : nullptr).ReadSeries(),
              .max_jump = table.Within("max_jump", 1.0, 1e15).value_or(kDefaultMaxJump)};
  if (inverse) Invert(rate);
  return rate;
}

void ConvertCrossRates(const std::vector<Section>& tables, MarketData& market) {
  for (size_t place = 0; place < tables.size(); ++place) {
    const Section& table = tables[place];
    const std::optional<CurrencyId> via =
        ReadReference(table, "via", market.currencies, "currency");
    if (!via || *via == MarketData::kBaseCurrency) continue;
    const Section& of_via = tables[*via - 1];
    if (ReadReference(of_via, "via", market.currencies, "currency") > MarketData::kBaseCurrency) {
      table.Fail("via", fmt::format("{} must itself be quoted against the base currency",
                                    Escape(of_via.name())));
      continue;
    }
    const Factor& through = market.factors[market.currencies[*via].fx.value_or(0)];
    Factor& rate = market.factors[market.currencies[place + 1].fx.value_or(0)];
    // Such a cross would have only its own half of the moves, and so too little risk.
    if (of_via.Has("proxy") && !of_via.Has("file") && rate.history && !table.Has("proxy")) {
      table.Fail("via", fmt::format("{} has no history to make this rate's from; give it a `file`, "
                                    "or give this rate a `proxy`",
                                    Escape(of_via.name())));
      continue;
    }
    table.CheckFile("via", MultiplyBy(through, market, rate));
  }
}

}  // namespace plimsoll
