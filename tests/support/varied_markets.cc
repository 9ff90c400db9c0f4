#include "plimsoll/tests/support/varied_markets.h"

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

// One FHS scenario in a hundred then moves a rate by 4 points, an exchange rate by 15%, or a
// volatility by 60%.
void MakeCrisis(const MarketData& data, FhsSettings& fhs) {
  for (size_t f = 0; f < data.factors.size(); ++f) {
    const FactorKind kind = data.factors[f].kind;
    fhs.factors[f].min_move = kind == FactorKind::kRate ? 0.04 : 0.6;
    if (kind == FactorKind::kFx) fhs.factors[f].min_move = 0.15;
  }
}

MarketDefinition VariedDefinition(Variety variety) {
  MarketDefinition definition = SampleDefinition();
  FhsSettings fhs = Must(definition.risk.fhs);
  HistoricalSettings historical = Must(definition.risk.historical);
  const bool shortfall = variety == Variety::kShortfall || variety == Variety::kGroups;
  fhs.measure.measure = shortfall ? Measure::kShortfall : Measure::kValueAtRisk;
  historical.measure = {
      variety == Variety::kShortfall ? Measure::kShortfall : Measure::kValueAtRisk,
      Number("0.975")};
  if (variety == Variety::kGroups) {
    fhs.groups.clear();
    for (const char* name : {"fx", "curve", "vol"})
      fhs.groups.push_back(Must(FactorsUnder(definition.data, name)));
    historical.groups = fhs.groups;
    historical.combine = Combine::kPooled;
  }
  if (variety == Variety::kTies) {
    // Each of so few days is drawn many times.
    fhs.window = 100;
    fhs.horizon = 1;
  }
  if (variety == Variety::kCrisis) MakeCrisis(definition.data, fhs);
  for (Factor& factor : definition.data.factors) {
    if (variety == Variety::kNegativeRates && factor.kind == FactorKind::kRate)
      factor.value = -0.002 * static_cast<double>(1 + (factor.name.size() % 4));
  }
  definition.risk.fhs = fhs;
  definition.risk.historical = historical;
  return definition;
}

Deal OptionOnDollar(Dice& dice, int days, Decimal strike) {
  Deal deal = Dollars("1000000");
  deal.product = Product::kFxOption;
  deal.side = dice.Pick({Side::kBuy, Side::kSell});
  deal.end = SampleMarket()->data().as_of + days;
  deal.price.reset();
  deal.type = dice.Pick({OptionType::kCall, OptionType::kPut});
  deal.strike = strike;
  deal.unsettled_from = Tenor();
  return deal;
}

}  // namespace

const Market& VariedMarket(Variety variety) {
  static std::map<Variety, std::shared_ptr<const Market>> built;
  std::shared_ptr<const Market>& market = built[variety];
  if (!market) market = Must(Market::Build(VariedDefinition(variety)));
  return *market;
}

Deal RandomAwkwardDeal(Dice& dice) {
  const Date today = SampleMarket()->data().as_of;
  const int kind = dice.From(0, 11);
  if (kind == 0) return OptionOnDollar(dice, dice.From(0, 2), dice.Hundredths(6'200, 6'400));
  if (kind == 1) {
    return OptionOnDollar(
        dice, dice.From(1, 900),
        dice.Coin() ? dice.Hundredths(100, 4'500) : dice.Hundredths(9'000, 90'000));
  }
  Deal deal = RandomDeal(dice, false);
  deal.margin.reset();
  if (kind > 3) return deal;
  while (deal.product != (kind == 2 ? Product::kIrs : Product::kBasis))
    deal = RandomDeal(dice, false);
  deal.margin.reset();
  if (kind == 2) {
    deal.end = today + dice.From(30 * 365, dice.OneIn(4) ? 50 * 365 : 31 * 365);
  } else {
    deal.other_index = deal.index;
    deal.other_frequency = deal.frequency;
    deal.spread.reset();
  }
  return deal;
}

}  // namespace plimsoll
