#include "plimsoll/engine/input/market/quote_keys.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plimsoll/engine/input/market/curve_keys.h"
#include "plimsoll/engine/input/market/references.h"
#include "plimsoll/engine/input/market/series_keys.h"
#include "plimsoll/engine/market_data/quoted_instrument.h"

namespace plimsoll {
namespace {

void ReadKinds(const Section& quotes, MarketData& market, Curve& curve) {
  for (const auto& [key, kind] : {std::pair{"deposits", QuoteKind::kDeposit},
                                  {"swaps", QuoteKind::kSwap},
                                  {"fx_swaps", QuoteKind::kFxSwap}}) {
    for (const std::string& name :
         quotes.Get<std::vector<std::string>>(key).value_or(std::vector<std::string>())) {
      if (curve.pillars.empty()) break;  // That fault has been reported already.
      const auto pillar = std::ranges::find(curve.pillars, PillarTenor(name), &Pillar::tenor);
      if (pillar == curve.pillars.end()) {
        quotes.Fail(key, fmt::format("the curve has no tenor {}", Quote(name)));
      } else if (pillar->quote) {
        quotes.Fail(key, fmt::format("{} is named twice", Quote(name)));
      } else {
        Factor& factor = market.factors[pillar->factor];
        pillar->quote = {kind, factor};
        factor.value.reset();
        factor.history.reset();
      }
    }
  }
  for (const Pillar& pillar : curve.pillars) {
    if (pillar.quote) continue;
    quotes.Fail(
        "", fmt::format("{} is in none of deposits, swaps and fx_swaps", pillar.tenor.ToString()));
  }
}

// Returns the quote with all but its series, or nothing after a fault.
std::optional<ParQuote> ReadInstrumentTerms(const Section& group, const MarketData& market) {
  group.Require({"convention"});
  const auto id = ReadReference(group, "convention", market.conventions, "convention");
  const auto given_csa = ReadReference(group, "csa", market.currencies, "currency");
  if (!id) return std::nullopt;
  const Convention& convention = market.conventions[*id];
  if (convention.product == Product::kFxForward)
    group.Fail("convention", "an FX forward has no par quote; use a convention for FX swaps");
  if (convention.product == Product::kXccy && convention.other_index.empty())
    group.Fail("convention", "a quoted cross-currency swap needs an `other_index`");
  const CurrencyId csa = given_csa.value_or(
      FindByName(market.currencies, convention.csa, "").value_or(MarketData::kBaseCurrency));
  for (const std::string& name : {convention.currency, convention.other_currency}) {
    if (const auto currency = FindByName(market.currencies, name, ""); currency.ok())
      group.Check("csa", DiscountCurveOf(market.currencies[*currency], csa).status());
  }
  return ParQuote{.kind = QuoteKind::kByConvention, .convention = *id, .csa = csa};
}

absl::Status CheckInstrument(const MarketData& market, const Curve& curve, const Pillar& pillar,
                             const ParQuote& quote) {
  const Convention& convention = market.conventions[quote.convention];
  if (convention.product == Product::kFra) {
    const Tenor period =
        market.indices[FindByName(market.indices, convention.index, "").value_or(0)].tenor;
    if (pillar.tenor.unit != period.unit || pillar.tenor.count < period.count) {
      return BadInput("an FRA's tenor is its end, and one of {} cannot end after {}",
                      period.ToString(), pillar.tenor.ToString());
    }
  }
  const QuotedInstrument instrument(market, curve, pillar, market.as_of);
  std::set<std::string_view> used;
  for (const CurveId id : instrument.Curves()) used.insert(market.curves[id].name);
  if (used.contains(curve.name)) return absl::OkStatus();
  return BadInput(
      "{} with the CSA currency {} is priced on {}, and not on this curve; check `csa`, the "
      "index's `curve` and the currency's discount curves",
      Escape(convention.name), market.currencies[quote.csa].name, fmt::join(used, " and "));
}

}  // namespace

void ReadQuoteKeys(const Section& quotes, std::shared_ptr<const Calendar> calendar,
                   MarketData& market, Curve& curve) {
  QuoteConventions& conventions = curve.conventions;
  if (calendar) conventions.calendar = std::move(calendar);
  conventions.start_days =
      static_cast<int>(quotes.Within<int64_t>("start_days", 0, 10).value_or(0));
  conventions.deposit_day_count =
      quotes.Get<DayCount>("deposit_day_count").value_or(conventions.deposit_day_count);
  conventions.swap_day_count =
      quotes.Get<DayCount>("swap_day_count").value_or(conventions.swap_day_count);
  conventions.swap_frequency =
      quotes.Get<Tenor>("swap_frequency").value_or(conventions.swap_frequency);
  ReadKinds(quotes, market, curve);

  if (quotes.Has("fx_swaps")) quotes.Require({"against"});
  const auto against = quotes.Get<std::string>("against");
  if (!against) return;
  const absl::StatusOr<CurrencyId> currency = FindByName(market.currencies, *against, "currency");
  if (!quotes.Check("against", currency.status())) return;
  conventions.against = *currency;
  const std::optional<CurveId> foreign = market.currencies[*currency].discount;
  if (*currency == MarketData::kBaseCurrency || !foreign) {
    quotes.Fail("against", "must be a foreign currency that has a discount curve");
  }
}

void ReadInstrumentKeys(const Section& table, MarketData& market, Curve& curve) {
  if (!table.Has("instruments")) return;
  const Factor pattern = RatePatternOf(table);
  const std::vector<Section> groups = table.ListedTables("instruments");
  if (groups.empty()) table.Fail("instruments", "needs at least one table");
  std::vector<TenorFactor> tenors;
  for (const Section& group : groups) {
    std::optional<ParQuote> quote = ReadInstrumentTerms(group, market);
    for (TenorFactor& one : ReadByTenor(group, pattern)) {
      if (!quote) break;
      if (std::ranges::count(tenors, one.tenor, &TenorFactor::tenor) > 0) {
        group.Fail("", fmt::format("quotes {}, as an earlier table does; pick the rows or the "
                                   "`columns` so that each tenor has one instrument",
                                   one.tenor.ToString()));
        continue;
      }
      quote->series = std::move(one.factor);
      // After an earlier fault, the convention may name what the market lacks.
      if (table.document().settings_sound)
        group.Check("convention", CheckInstrument(market, curve, {one.tenor, 0, quote}, *quote));
      tenors.push_back({one.tenor, pattern, quote});
    }
  }
  curve.pillars = AddPillars(table, "curve." + curve.name, std::move(tenors), market);
}

}  // namespace plimsoll
