#include "plimsoll/engine/markets/otc/pricer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "plimsoll/engine/vector/curve_kernels.h"
#include "plimsoll/engine/vector/option_kernels.h"

namespace plimsoll {

namespace {

constexpr size_t kMostFlowsReused = 128;

Leg LegOfAsset(const MarketData& market, size_t asset) {
  if (asset < market.currencies.size()) return {.currency = static_cast<CurrencyId>(asset)};
  const auto place = static_cast<uint16_t>(asset - market.currencies.size());
  const Bond& bond = market.bonds[place];
  return {.kind = LegKind::kBond,
          .currency = bond.currency,
          .discount = bond.curve,
          .end = bond.maturity,
          .bond = place};
}

}  // namespace

PricingScratch::PricingScratch(VectorPool& pool) {
  for (LastLeg& last : legs) {
    last.changes = pool.Take<double>();
    last.flows.reserve(kMostFlowsReused);
  }
  for (auto& vector : discounts) vector = pool.Take<double>();
}

absl::StatusOr<std::unique_ptr<Pricer>> Pricer::Build(const MarketData& market,
                                                      const Scenarios& scenarios, VectorPool& pool,
                                                      size_t cache_bytes) {
  PLIMSOLL_ASSIGN(FactorVectors factors, FactorVectors::Build(market, scenarios, pool));
  auto pricer =
      std::make_unique<Pricer>(market, scenarios.layout, std::move(factors), pool, cache_bytes);
  PricingScratch scratch(pool);
  for (size_t asset = 0; asset < market.currencies.size() + market.bonds.size(); ++asset)
    PLIMSOLL_TRY(pricer->MakeReady(LegOfAsset(market, asset), scratch));
  return pricer;
}

Pricer::Pricer(const MarketData& market, const Layout& layout, FactorVectors factors,
               VectorPool& pool, size_t cache_bytes)
    : market_(market),
      layout_(layout),
      pool_(pool),
      factors_(std::move(factors)),
      discounts_(factors_, market.curves.size(), pool, cache_bytes) {}

absl::Status Pricer::MakeReady(const Deal& deal, PricingScratch& scratch) {
  PLIMSOLL_ASSIGN(const ResolvedTerms resolved, ResolveDates(market_, deal));
  PLIMSOLL_ASSIGN(const WeightedLegs legs, LegsOf(market_, deal, resolved));
  for (const WeightedLeg& weighted : legs) PLIMSOLL_TRY(MakeReady(weighted.leg, scratch));
  return absl::OkStatus();
}

absl::Status Pricer::MakeReady(const Leg& leg, PricingScratch& scratch) {
  if (ready_.contains(leg)) return absl::OkStatus();
  VectorPool::Vector<double> storage = pool_.Take<double>();
  PLIMSOLL_TRY(scratch.flows.Fill(market_, leg));
  ready_.emplace(leg, Value(leg, storage.get(), scratch));
  ready_storage_.push_back(std::move(storage));
  return absl::OkStatus();
}

void Pricer::Sketch(const RoughLayout& rough, VectorPool& rough_pool) {
  moves_ = std::make_unique<FactorMoves>(factors_, layout_, rough);
  for (auto& [leg, unit] : ready_) {
    if (unit.largest_change == 0 || !std::isfinite(unit.largest_change)) continue;
    unit.sketch = &sketches_.emplace_back(layout_, rough, unit.changes, rough_pool.Take<Ticks>());
  }
}

absl::StatusOr<Priced> Pricer::PriceNew(const Deal& deal, PricingScratch& scratch, HeldAs held_as,
                                        OrderFormula* formula) const {
  PLIMSOLL_TRY(Validate(OtcFormOf(deal), deal));
  PLIMSOLL_ASSIGN(ResolvedTerms resolved, ResolveDates(market_, deal));
  if (held_as == HeldAs::kOrder) DropVariationMargin(deal, resolved);
  PLIMSOLL_ASSIGN(Instrument instrument, Price(deal, resolved, scratch, formula));
  resolved.notional = deal.notional.value_or(Decimal());
  if (const std::optional<Level>& level = deal.rate ? deal.rate : deal.price) {
    const auto* given = std::get_if<Decimal>(&*level);
    const absl::StatusOr<Decimal> number = given != nullptr ? *given : instrument.ParLevel();
    PLIMSOLL_TRY(At(deal.rate ? "rate" : "price", number.status()));
    resolved.level = *number;
  }
  return Priced{std::move(instrument), resolved};
}

absl::StatusOr<Instrument> Pricer::Price(const Deal& deal, const ResolvedTerms& resolved,
                                         PricingScratch& scratch, OrderFormula* formula) const {
  PLIMSOLL_ASSIGN(const WeightedLegs legs, LegsOf(market_, deal, resolved));
  if (formula != nullptr &&
      resolved.settled_margin.value_or(deal.margin.value_or(Decimal())) == Decimal()) {
    if (std::optional<Instrument> standard = AsStandard(legs)) return *std::move(standard);
    PLIMSOLL_ASSIGN(std::optional<Instrument> written, AsFormula(legs, scratch.flows, *formula));
    if (written) return *std::move(written);
  }
  Instrument instrument(layout_);
  for (size_t i = 0; i < legs.size(); ++i) {
    const WeightedLeg& weighted = legs[i];
    UnitVector unit;
    if (const auto ready = ready_.find(weighted.leg); ready != ready_.end()) {
      unit = ready->second;
    } else {
      PLIMSOLL_TRY(scratch.flows.Fill(market_, weighted.leg));
      unit = ValueOrReuse(weighted.leg, scratch.legs.at(i), scratch);
    }
    instrument.Add({unit, weighted.constant, weighted.per_level});
  }
  PLIMSOLL_TRY(SetVariationMargin(deal, resolved, instrument));
  return instrument;
}

std::optional<Instrument> Pricer::AsStandard(const WeightedLegs& legs) const {
  std::optional<Instrument> instrument(std::in_place, layout_);
  size_t moving = 0;
  for (const WeightedLeg& weighted : legs) {
    const auto ready = ready_.find(weighted.leg);
    if (ready == ready_.end() || (ready->second.largest_change != 0 && ++moving > 2)) {
      instrument.reset();
      break;
    }
    instrument->Add({ready->second, weighted.constant, weighted.per_level});
  }
  return instrument;
}

absl::StatusOr<std::optional<Instrument>> Pricer::AsFormula(const WeightedLegs& legs,
                                                            CashFlows& flows,
                                                            OrderFormula& formula) const {
  std::array<FlowDates, Blend::kMostTerms> dates;
  formula.Clear();
  for (size_t i = 0; i < legs.size(); ++i) {
    PLIMSOLL_TRY(flows.Fill(market_, legs[i].leg));
    if (!formula.AddLeg(legs[i].leg, flows.flows())) return std::nullopt;
    dates.at(i) = flows.dates();
  }
  formula.ValueToday();
  Instrument instrument(layout_, &formula);
  for (size_t i = 0; i < legs.size(); ++i) {
    instrument.Add({{.changes = formula.ChangesOf(i),
                     .today = formula.formula().legs[i].today,
                     .dates = dates[i]},
                    legs[i].constant,
                    legs[i].per_level});
  }
  return instrument;
}

absl::Status Pricer::SetVariationMargin(const Deal& deal, const ResolvedTerms& resolved,
                                        Instrument& instrument) const {
  instrument.DropVariationMargin();
  // The leg's weight is the margin for each unit of notional. Until a clearing sets the margin,
  // both come from the deal itself, so that any part of the deal has the same weight.
  const Decimal margin = resolved.settled_margin.value_or(deal.margin.value_or(Decimal()));
  const Decimal notional =
      resolved.settled_margin ? resolved.notional : deal.notional.value_or(Decimal(1));
  if (margin == Decimal()) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const CurrencyId csa, CurrencyOrBase(market_, "csa", deal.csa));
  instrument.Add({.unit = ready_.at(Leg{.currency = csa}),
                  .constant = -margin.ToDouble() / notional.ToDouble(),
                  .is_margin = true});
  return absl::OkStatus();
}

Instrument Pricer::OneOf(size_t asset) const {
  Instrument instrument(layout_);
  instrument.Add({ready_.at(LegOfAsset(market_, asset)), 1});
  return instrument;
}

const UnitVector& Pricer::UnitOfBond(size_t bond) const {
  return ready_.at(LegOfAsset(market_, market_.currencies.size() + bond));
}

UnitVector Pricer::ValueOrReuse(Leg leg, PricingScratch::LastLeg& last,
                                PricingScratch& scratch) const {
  leg.start = leg.settled_through = Date();
  leg.calendar_changes_seen = 0;
  const std::vector<Flow>& flows = scratch.flows.flows();
  if (last.leg != leg || last.flows != flows) {
    last.unit = Value(leg, last.changes.get(), scratch);
    last.leg.reset();
    if (flows.size() <= kMostFlowsReused) {
      last.leg = leg;
      last.flows = flows;
    }
  }
  last.unit.dates = scratch.flows.dates();
  return last.unit;
}

UnitVector Pricer::Value(const Leg& leg, double* out, PricingScratch& scratch) const {
  const std::span<double> values(out, layout_.length);
  const bool has_flows = !scratch.flows.flows().empty();
  const bool option = leg.kind == LegKind::kOption;
  if (option && has_flows) {
    ValueOption(leg, values, scratch);
  } else {
    SumFlows(leg, values, scratch);
  }
  const double* rates = factors_.ExchangeRates(option ? MarketData::kBaseCurrency : leg.currency);
  const double today = values[layout_.today] * rates[layout_.today];
  return UnitVector{out, today, ToChanges(values, rates, today), scratch.flows.dates()};
}

void Pricer::ValueOption(const Leg& leg, std::span<double> values, PricingScratch& scratch) const {
  const auto spare = [&](size_t i) {
    return std::span(scratch.discounts.at(i).get(), layout_.length);
  };
  if (const std::optional<double> rate = ExerciseRate(market_, leg.currency, leg.end))
    return static_cast<void>(std::ranges::fill(values, IntrinsicValue(leg, *rate)));
  const int days = std::max(0, leg.end - market_.as_of);
  factors_.LogForward(leg, days, spare(0));
  factors_.Variance(leg.currency, days, spare(1));
  Black(values, spare(0).data(), spare(1).data(),
        discounts_.Find(leg.base_discount, days, spare(2)).factors(), {leg.call, leg.strike});
}

void Pricer::SumFlows(const Leg& leg, std::span<double> values, PricingScratch& scratch) const {
  const auto discount = [&](CurveId curve, Date date, size_t spare) {
    return discounts_.Find(curve, date - market_.as_of,
                           {scratch.discounts[spare].get(), layout_.length});
  };
  if (leg.kind == LegKind::kCash) return static_cast<void>(std::ranges::fill(values, 1));
  absl::InlinedVector<DiscountCache::Lease, kMostAtOnce> leases;
  std::array<ScaledVector, kMostAtOnce> waiting{};
  bool from_zero = true;
  const auto add_waiting = [&] {
    if (leases.empty() && !from_zero) return;
    AddAll(values, std::span(waiting).first(leases.size()), std::exchange(from_zero, false));
    leases.clear();
  };
  for (const Flow& flow : scratch.flows.flows()) {
    if (flow.is_projected()) {
      add_waiting();
      const CurveId curve = market_.indices[leg.index].curve;
      const auto [kind, from, to] = flow.projection;
      const DiscountCache::Lease paid = discount(leg.discount, flow.paid, 0);
      if (kind == Projection::Kind::kGrowth) {
        AddGrowth(values, flow.amount, discount(curve, from, 1).factors(),
                  discount(curve, to, 2).factors(), paid.factors());
      } else {
        AddDiscounted(values, flow.amount,
                      factors_.LogGrowth(curve, from - market_.as_of, to - market_.as_of),
                      paid.factors());
      }
      continue;
    }
    const DiscountCache::Lease& paid = leases.emplace_back(discount(leg.discount, flow.paid, 0));
    waiting[leases.size() - 1] = {flow.amount, paid.factors()};
    if (leases.size() == kMostAtOnce || !paid.is_cached()) add_waiting();
  }
  add_waiting();
}

}  // namespace plimsoll
