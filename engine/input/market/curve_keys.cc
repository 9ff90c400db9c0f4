#include "plimsoll/engine/input/market/curve_keys.h"

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {
namespace {

CurveKind KindOf(const Section& table) {
  return table.Get<CurveKind>("kind").value_or(CurveKind::kZeroRate);
}

// The discount factor is from `day` to `tenor` after it, unadjusted.
double RateOf(double discount_factor, Date day, Tenor tenor) {
  return -portable::Log(discount_factor) * kDaysPerYear / ((day + tenor) - day);
}

void TurnIntoRates(Tenor tenor, Date as_of, Factor& factor) {
  if (factor.value) factor.value = RateOf(*factor.value, as_of, tenor);
  if (!factor.history) return;
  std::vector<Observation> rates;
  for (const auto& [day, discount_factor] : factor.history->observations())
    rates.push_back({day, RateOf(discount_factor, day, tenor)});
  factor.history = std::make_shared<Series>(factor.history->source(), std::move(rates));
}

}  // namespace

Curve ReadCurveSettings(const Section& table) {
  const std::optional<Compounding> given = table.Get<Compounding>("compounding");
  Curve curve{
      .name = table.name(),
      .compounding = given.value_or(Compounding::kAnnual),
      .interpolation = table.Get<Interpolation>("interpolation").value_or(Interpolation::kLinear)};
  const bool has_quotes = table.Has("quotes");
  const bool has_instruments = table.Has("instruments");
  if (has_quotes && has_instruments)
    table.Fail("instruments", "a curve has either these or `quotes`, not both");
  if (KindOf(table) != CurveKind::kDiscountFactor) return curve;
  curve.compounding = Compounding::kContinuous;
  if (given.value_or(curve.compounding) != curve.compounding)
    table.Fail("compounding", "a curve of discount factors has continuous rates");
  if (has_quotes || has_instruments)
    table.Fail("kind", "a curve is made of discount factors or of par quotes, not both");
  return curve;
}

Factor RatePatternOf(const Section& table) {
  return {.kind = FactorKind::kRate,
          .change = table.Get<Change>("change").value_or(Change::kAbsolute)};
}

std::vector<TenorFactor> ReadCurveValues(const Section& table, Date as_of) {
  const CurveKind kind = KindOf(table);
  std::vector<TenorFactor> tenors = ReadByTenor(table, RatePatternOf(table), kind);
  if (kind == CurveKind::kDiscountFactor) {
    for (TenorFactor& one : tenors) TurnIntoRates(one.tenor, as_of, one.factor);
  }
  return tenors;
}

}  // namespace plimsoll
