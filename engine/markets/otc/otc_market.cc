#include "plimsoll/engine/markets/otc/otc_market.h"

#include <algorithm>

#include "plimsoll/engine/markets/otc/bond_changes.h"
#include "plimsoll/engine/markets/otc/exercise_rates.h"
#include "plimsoll/engine/markets/otc/normal_terms.h"
#include "plimsoll/engine/markets/otc/scenario_sums.h"
#include "plimsoll/engine/markets/otc/settlement.h"
#include "plimsoll/engine/markets/otc/standard_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kMostReadyBytes = size_t{1} << 30U;

}  // namespace

absl::StatusOr<std::shared_ptr<const OtcMarket>> OtcMarket::Build(
    const MarketDefinition& definition, Scenarios scenarios) {
  MarketData data = definition.data;
  PLIMSOLL_ASSIGN(std::vector<BondFigures> bonds, ValueBonds(data, scenarios.TodaysLevels()));
  auto market =
      std::make_shared<OtcMarket>(std::move(data), std::move(scenarios), std::move(bonds));
  PLIMSOLL_ASSIGN(market->pricer_, Pricer::Build(market->data_, market->scenarios_, market->pool_,
                                                 definition.speed.cache_bytes));
  Pricer& pricer = *market->pricer_;
  PricingScratch scratch(market->pool_);
  for (const Deal& deal : StandardDeals(market->data_, definition.speed.standard)) {
    if (pricer.ready_legs() * market->layout().length * sizeof(double) > kMostReadyBytes) break;
    // A deal that cannot be priced, say for want of a fixing, gets its error when it is ordered.
    pricer.MakeReady(deal, scratch).IgnoreError();
  }
  pricer.Sketch(market->rough_layout_, market->rough_pool_);
  market->workspaces_ = std::make_unique<WorkspacePool>(market->layout(), market->rough_layout_,
                                                        pricer, market->pool_);
  market->LeaseWorkspace();  // The first command then finds one ready.
  return market;
}

OtcMarket::OtcMarket(MarketData data, Scenarios scenarios, std::vector<BondFigures> bonds)
    : data_(std::move(data)),
      scenarios_(std::move(scenarios)),
      bonds_(std::move(bonds)),
      rough_layout_(scenarios_.layout),
      pool_(scenarios_.layout.length),
      rough_pool_(ScenarioSums::RoughLength(rough_layout_)),
      bounds_pool_(std::max(kLineElements, rough_layout_.length)),
      zeros_(pool_.Take<Ticks>()),
      rough_zeros_(rough_pool_.Take<Ticks>()) {
  std::fill_n(zeros_.get(), pool_.length(), 0);
  for (size_t i = 0; i < rough_layout_.parts.size(); ++i) {
    const RoughLayout::Part& part = rough_layout_.parts[i];
    if (part.is_rough())
      Roughen({zeros_.get(), layout().segments[i].count},
              reinterpret_cast<Rough*>(rough_zeros_.get()) + part.begin);
  }
  for (const Currency& currency : data_.currencies) {
    const auto place = static_cast<CurrencyId>(assets_.size());
    assets_.push_back({.name = currency.name,
                       .place = place,
                       .is_collateral = currency.collateral,
                       .is_delivered = place == MarketData::kBaseCurrency,
                       .penalty_rate = currency.penalty_rate});
  }
  for (const Bond& bond : data_.bonds) {
    assets_.push_back({.name = bond.name,
                       .place = static_cast<uint16_t>(assets_.size()),
                       .is_delivered = false,
                       .maturity = bond.maturity});
  }
}

// A trade goes into every scenario anyway, and a market with no long segment has nothing to prune.
OrderFormula* OtcMarket::FormulaFor(HeldAs held_as, Workspace& workspace) const {
  return held_as == HeldAs::kOrder && rough_layout_.length > 0 ? &workspace.formula : nullptr;
}

absl::StatusOr<OtcDeal> OtcMarket::PriceNew(const Deal& deal, const Subaccount& /*subaccount*/,
                                            HeldAs held_as, Workspace& workspace,
                                            ResolvedTerms& resolved) const {
  PLIMSOLL_ASSIGN(auto priced, pricer_->PriceNew(deal, workspace.pricing, held_as,
                                                 FormulaFor(held_as, workspace)));
  resolved = priced.resolved;
  return OtcDeal(std::move(priced.instrument));
}

absl::StatusOr<OtcDeal> OtcMarket::Price(const Deal& deal, const Subaccount& /*subaccount*/,
                                         const ResolvedTerms& resolved, HeldAs held_as,
                                         Workspace& workspace) const {
  PLIMSOLL_ASSIGN(Instrument instrument, pricer_->Price(deal, resolved, workspace.pricing,
                                                        FormulaFor(held_as, workspace)));
  return OtcDeal(std::move(instrument));
}

Bar OtcMarket::BarOfControls(const OrderControls& controls, const OtcDeal& priced, const Deal& deal,
                             const ResolvedTerms& resolved) const {
  const double rate = pricer_->TodaysRate(CurrencyOrBase(data_, "", deal.currency).value_or(0));
  if (IsTooLarge(controls, deal, resolved.notional.ToDouble() * rate)) return Bar::kTooLarge;
  const Product product = deal.product.value_or(Product{});
  if (const auto band = controls.rate_bands.find(product); band != controls.rate_bands.end()) {
    const absl::StatusOr<Decimal> par = priced.instrument().ParLevel();
    return par.ok() && Abs(resolved.level - *par) <= band->second ? Bar::kNone
                                                                  : Bar::kOutsidePriceBand;
  }
  const auto band = controls.value_bands.find(product);
  // An option whose premium is paid elsewhere has no price to check.
  if (band == controls.value_bands.end() || (product == Product::kFxOption && !deal.price))
    return Bar::kNone;
  // A price exactly on the band passes, whichever way the doubles have rounded.
  constexpr double kSlack = 1 + 1e-9;
  return std::abs(priced.instrument().ValueOfOne(resolved.level)) <= band->second * rate * kSlack
             ? Bar::kNone
             : Bar::kOutsidePriceBand;
}

// What is due on the terms as booked, less what is still due now, is what has been paid.
absl::StatusOr<Amounts> OtcMarket::PaidOn(const Deal& deal, const TradeHistory& history,
                                          Workspace& workspace) const {
  Amounts paid;
  if (!history.now.cleared) return paid;
  for (auto [terms, is_owed] : {std::pair{history.booked, false}, {history.now, true}}) {
    PLIMSOLL_ASSIGN(const std::vector<Due> dues,
                    SettleDueFlows(*pricer_, deal, terms, workspace.pricing.flows));
    for (const Due& due : dues)
      AddAmount(data_.currencies[due.currency].name, is_owed ? -due.amount : due.amount, paid);
  }
  return paid;
}

void OtcMarket::BeginNext(MarketData& next, LiveValues& live) const {
  CarryBondsOver(*this, live, next);
}

bool OtcMarket::HasFinalPrice(const MarketData& next, const std::string& name) const {
  if (!name.starts_with(kBondPrefix)) return false;
  const absl::StatusOr<uint16_t> bond = FindByName(next.bonds, name.substr(kBondPrefix.size()), "");
  return bond.ok() && next.bonds[*bond].redeemed;
}

PriceChanges OtcMarket::ChangesTo(const MarketData& next) const { return BondChanges(*this, next); }

void OtcMarket::KeepFinalTerms(MarketData& next) const { KeepExerciseRates(data_, next); }

void OtcMarket::FinishNext(SessionKind session, MarketDefinition& next,
                           std::vector<std::string>& /*warnings*/) const {
  if (session == SessionKind::kClearing) FixExerciseRates(*pricer_, next.data);
}

void OtcMarket::Normalise(const ResolvedTerms& resolved, Deal& terms) const {
  NormaliseTerms(data_, resolved, terms);
}

}  // namespace plimsoll
