#include "plimsoll/engine/inquiry/stressed_market.h"

#include <algorithm>

#include "plimsoll/engine/scenario/shift_text.h"

namespace plimsoll {
namespace {

// Sets the shift of the entry called `name`, or of all if it is empty.
template <typename Entry>
absl::Status ShiftEntries(const std::vector<Entry>& entries, std::string_view noun,
                          std::string_view name, std::string_view text,
                          std::vector<double>& shifts) {
  PLIMSOLL_ASSIGN(const double size, ParseShiftSize(text, Change::kRelative));
  if (name.empty()) {
    std::ranges::fill(shifts, size);
    return entries.empty() ? BadInput("the market has no {}", noun) : absl::OkStatus();
  }
  const auto found = std::ranges::find(entries, name, &Entry::name);
  if (found == entries.end()) return NoSuchName(entries, name, noun);
  shifts[static_cast<size_t>(found - entries.begin())] = size;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<StressedMarket>> StressedMarket::Build(
    std::shared_ptr<const Market> market, const Shifts& shifts) {
  if (shifts.empty() || shifts.size() > StressQuery::kMostShifts)
    return BadInput("are {}, and a stress takes from 1 to {}", shifts.size(),
                    StressQuery::kMostShifts);
  auto stressed = std::make_unique<StressedMarket>(std::move(market));
  PLIMSOLL_TRY(stressed->Read(shifts));
  PLIMSOLL_ASSIGN(stressed->pricer_, Pricer::Build(stressed->market_->data(), stressed->scenarios_,
                                                   stressed->pool_, 0));
  return stressed;
}

absl::Status StressedMarket::Read(const Shifts& shifts) {
  const MarketData& data = market_->data();
  prices_.resize(data.listed.futures.size());
  volatilities_.resize(data.listed.futures.size());
  goods_.resize(data.commodities.size());
  // The widest names first, so that the narrower ones win.
  std::multimap<ptrdiff_t, const Shifts::value_type*> by_depth;
  for (const auto& shift : shifts) by_depth.emplace(DepthOf(shift.first), &shift);
  std::map<FactorId, std::pair<ptrdiff_t, double>> winners;
  Faults faults;
  for (const auto& [depth, shift] : by_depth) {
    std::map<FactorId, double> named;
    absl::Status read = ReadOne(shift->first, Trim(shift->second), named);
    for (const auto& [factor, size] : named) {
      if (winners.contains(factor) && winners[factor].first == depth)
        read.Update(BadInput("shifts {} a second time", data.factors[factor].name));
      winners[factor] = {depth, size};
    }
    faults.Add(At(Quote(shift->first), read));
  }
  PLIMSOLL_TRY(faults.ToStatus());

  std::vector<Shift> factors;
  factors.reserve(winners.size());
  for (const auto& [factor, winner] : winners)
    factors.push_back({factor, ShiftKindOf(data.factors[factor]), winner.second});
  scenarios_ = BuildShifted(data, market_->scenarios(), factors);
  for (size_t i = 0; i < goods_.size(); ++i) {
    Commodity shifted = data.commodities[i];
    shifted.price *= 1 + goods_[i];
    shifted.shifts.clear();
    ranges_.emplace_back(std::move(shifted));
  }
  return absl::OkStatus();
}

absl::Status StressedMarket::ReadOne(const std::string& name, std::string_view text,
                                     std::map<FactorId, double>& factors) {
  const MarketData& data = market_->data();
  const size_t dot = name.find('.');
  const std::string kind = name.substr(0, dot);
  const std::string rest = dot == std::string::npos ? "" : name.substr(dot + 1);
  if (name.ends_with('.')) return BadInput("has no name after its dot");
  if (kind == "listed") return ShiftEntries(data.listed.futures, "future", rest, text, prices_);
  if (kind == "listed_vol")
    return ShiftEntries(data.listed.futures, "future", rest, text, volatilities_);
  if (kind == "commodity") return ShiftEntries(data.commodities, "commodity", rest, text, goods_);
  PLIMSOLL_ASSIGN(const std::vector<FactorId> covered, FactorsUnder(data, name));
  for (const FactorId factor : covered) {
    PLIMSOLL_ASSIGN(factors[factor], ParseShiftSize(text, ShiftKindOf(data.factors[factor])));
  }
  return absl::OkStatus();
}

absl::Status StressedMarket::AddInstrument(const absl::StatusOr<Instrument>& instrument,
                                           const ResolvedTerms& resolved, Worth& worth) const {
  PLIMSOLL_TRY(instrument.status());
  PLIMSOLL_ASSIGN(const Contribution item, instrument->At(resolved.notional, resolved.level));
  worth.today += item.value;
  worth.change += item.changes.At(0);
  return absl::OkStatus();
}

absl::Status StressedMarket::AddGoods(const absl::StatusOr<Tradable>& tradable,
                                      const ResolvedTerms& resolved, Worth& worth) const {
  PLIMSOLL_TRY(tradable.status());
  PLIMSOLL_ASSIGN(const Item item, tradable->At(resolved.notional, resolved.level, "quantity"));
  const auto& today = std::get<CommodityItem>(item);
  PLIMSOLL_ASSIGN(const CommodityItem shifted,
                  CommodityItem::Of(today.commodity, ranges_[today.commodity], today.deliveries()));
  worth.today += today.value;
  worth.change += shifted.value - today.value;
  return absl::OkStatus();
}

absl::Status StressedMarket::AddPosition(const std::string& instrument, const NetPosition& position,
                                         Worth& worth) const {
  const ScenarioGrid& grid = market_->grid();
  const ListedData& data = market_->data().listed;
  PLIMSOLL_ASSIGN(const Contract* contract, grid.Require(instrument));
  // By the price's size, so that a fall is a fall below zero too.
  const double move =
      prices_[contract->group] *
      std::abs(grid.contracts()[contract->group].prices.settlement_price.ToDouble());
  PLIMSOLL_ASSIGN(const double now, grid.ResultAfter(data, *contract, 0, 1));
  PLIMSOLL_ASSIGN(const double then,
                  grid.ResultAfter(data, *contract, move, 1 + volatilities_[contract->group]));
  const double quantity = position.quantity.ToDouble();
  const double change = quantity * (then - now);
  // Written so that a NaN fails too.
  if (!(std::abs(change) <= static_cast<double>(kLargestGross))) return TooLarge();
  worth.today +=
      RoundTicks(UnsettledTicks(*contract, position, CarryingPrice(*contract)) + (quantity * now));
  worth.change += RoundTicks(change);
  return absl::OkStatus();
}

absl::StatusOr<StressedCode> StressedMarket::Revalue(const CodeHoldings& holdings) {
  const MarketData& data = market_->data();
  Worth worth;
  for (const auto& [asset, amount] : holdings.balances) {
    const auto currency = std::ranges::find(data.currencies, asset, &Currency::name);
    const ResolvedTerms balance{.notional = amount};
    PLIMSOLL_TRY(currency != data.currencies.end()
                     ? AddInstrument(pricer_->Cash(static_cast<CurrencyId>(
                                         currency - data.currencies.begin())),
                                     balance, worth)
                     : AddGoods(Tradable::OfAsset(*market_, asset), balance, worth));
  }
  for (const CodeHoldings::Held& held : holdings.deals) {
    if (held.kind == HoldingKind::kOrder) continue;
    PLIMSOLL_TRY(IsCommodity(held.deal)
                     ? AddGoods(Tradable::Of(*market_, {}, held.deal, held.resolved,
                                             *market_->LeaseWorkspace()),
                                held.resolved, worth)
                     : AddInstrument(pricer_->Price(held.deal, held.resolved, scratch_),
                                     held.resolved, worth));
  }
  for (const CodeHoldings::Member& member : holdings.members) {
    for (const auto& [instrument, position] : member.listed)
      PLIMSOLL_TRY(AddPosition(instrument, position, worth));
  }
  return StressedCode{holdings.members.front().id, ToMoney(worth.today), ToMoney(-worth.change),
                      ToMoney(std::max<Int128>(0, -worth.change - worth.today))};
}

}  // namespace plimsoll
