#include "plimsoll/engine/markets/otc/formula_writer.h"

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {

FormulaWriter::FormulaWriter(const MarketData& market, const FactorVectors& factors)
    : market_(&market), factors_(&factors), slots_(kSlots), is_used_(factors.columns().size()) {
  formula_.columns.reserve(is_used_.size());
  formula_.log_discounts.reserve(Formula::kMostDiscounts);
  formula_.flows.reserve(Formula::kMostFlows);
  entries_.reserve(Formula::kMostDiscounts);
}

void FormulaWriter::Clear() {
  for (const Column column : formula_.columns) is_used_[column] = 0;
  formula_.columns.clear();
  formula_.log_discounts.clear();
  formula_.flows.clear();
  formula_.legs = {};
  formula_.leg_count = 0;
  formula_.option = {};
  entries_.clear();
}

bool FormulaWriter::Add(const Leg& leg, std::span<const Flow> flows) {
  constexpr size_t kMostDiscountsOfFlow = 3;
  if (formula_.flows.size() + flows.size() > Formula::kMostFlows) return false;
  const bool option = leg.kind == LegKind::kOption;
  Formula::Leg& written = formula_.legs.at(formula_.leg_count++);
  written.exchange_rate =
      Use(factors_->ExchangeColumn(option ? MarketData::kBaseCurrency : leg.currency));
  written.constant = leg.kind == LegKind::kCash ? 1 : 0;
  for (const Flow& flow : flows) {
    if (entries_.size() + kMostDiscountsOfFlow > Formula::kMostDiscounts) return false;
    if (option) {
      AddOption(leg, written);
      continue;
    }
    Formula::Flow& added = formula_.flows.emplace_back();
    added.amount = flow.amount;
    added.paid = DiscountOf(leg.discount, flow.paid);
    if (!flow.is_projected()) continue;
    const CurveId curve = market_->indices[leg.index].curve;
    added.from = DiscountOf(curve, flow.projection.from);
    added.to = DiscountOf(curve, flow.projection.to);
    added.kind = flow.projection.kind == Projection::Kind::kGrowth
                     ? Formula::Flow::Kind::kGrowth
                     : Formula::Flow::Kind::kLogOfGrowth;
  }
  written.flows_end = static_cast<uint16_t>(formula_.flows.size());
  return true;
}

void FormulaWriter::AddOption(const Leg& leg, Formula::Leg& written) {
  if (const std::optional<double> rate = ExerciseRate(*market_, leg.currency, leg.end)) {
    written.constant = IntrinsicValue(leg, *rate);
    return;
  }
  const Date expiry = std::max(leg.end, market_->as_of);
  written.has_option = true;
  formula_.option = {.terms = {leg.call, leg.strike},
                     .log_strike = portable::Log(leg.strike),
                     .log_rate = Use(factors_->LogExchangeColumn(leg.currency)),
                     .base_discount = DiscountOf(leg.base_discount, expiry),
                     .own_discount = DiscountOf(leg.discount, expiry),
                     .variance = factors_->VarianceAt(leg.currency, expiry - market_->as_of)};
  for (const Column column : formula_.option.variance.columns) Use(column);
}

uint16_t FormulaWriter::DiscountOf(CurveId curve, Date date) {
  const int days = date - market_->as_of;
  const uint64_t key = (uint64_t{curve} << 32U) | static_cast<uint32_t>(days);
  size_t slot = ((key * 0x9E3779B97F4A7C15U) >> 48U) % kSlots;
  for (; slots_[slot] < entries_.size() && entries_[slots_[slot]].slot == slot;
       slot = (slot + 1) % kSlots) {
    if (entries_[slots_[slot]].key == key) return slots_[slot];
  }
  slots_[slot] = static_cast<uint16_t>(entries_.size());
  // Both are filled in place, since copying a struct that was just written stalls the processor.
  Entry& entry = entries_.emplace_back();
  entry.key = key;
  entry.slot = slot;
  Interpolated& exponent = formula_.log_discounts.emplace_back();
  exponent = factors_->LogDiscount(curve, days);
  for (const Column column : exponent.columns) Use(column);
  return slots_[slot];
}

Column FormulaWriter::Use(Column column) {
  if (std::exchange(is_used_[column], 1) == 0) formula_.columns.push_back(column);
  return column;
}

}  // namespace plimsoll
