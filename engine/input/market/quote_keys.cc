#include "plimsoll/engine/input/market/quote_keys.h"

#include <algorithm>

#include "plimsoll/engine/input/market/series_keys.h"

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

}  // namespace plimsoll
