#include "plimsoll/engine/inquiry/stressed_market.h"

#include <algorithm>

namespace plimsoll {

absl::StatusOr<std::unique_ptr<StressedMarket>> StressedMarket::Build(
    std::shared_ptr<const Market> market, const Shifts& shifts) {
  if (shifts.empty() || shifts.size() > StressQuery::kMostShifts)
    return BadInput("are {}, and a stress takes from 1 to {}", shifts.size(),
                    StressQuery::kMostShifts);
  auto stressed = std::make_unique<StressedMarket>(std::move(market));

  // The widest names are read first, so that the narrower ones win.
  std::multimap<ptrdiff_t, const Shifts::value_type*> by_depth;
  for (const auto& shift : shifts) by_depth.emplace(DepthOf(shift.first), &shift);
  Faults faults;
  for (const auto& [depth, shift] : by_depth)
    faults.Add(At(Quote(shift->first), stressed->ReadShift(shift->first, Trim(shift->second))));
  PLIMSOLL_TRY(faults.ToStatus());

  absl::Status prepared;
  AllMarkets::ForEach(
      [&](auto tag) { prepared.Update(std::get<tag>(stressed->stresses_).Prepare()); });
  PLIMSOLL_TRY(prepared);
  return stressed;
}

absl::Status StressedMarket::ReadShift(const std::string& name, std::string_view text) {
  if (name.ends_with('.')) return BadInput("has no name after its dot");
  return AllMarkets::WithOwner(
      [&](auto tag) { return MarketOf<decltype(tag)>::Stress::Takes(name); },
      [&](auto tag) { return std::get<tag>(stresses_).ReadShift(name, text); });
}

absl::Status StressedMarket::AddBalance(const std::string& asset, Decimal amount,
                                        StressedValue& value) {
  PLIMSOLL_ASSIGN(const FoundAsset found, FindHeldAsset(*market_, asset));
  absl::Status status;
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (HasAssets<MarketOf<decltype(tag)>>) {
      if (tag == found.market)
        status = std::get<tag>(stresses_).AddBalance(*found.asset, amount, value);
    }
  });
  return status;
}

absl::Status StressedMarket::AddTrade(const CodeHoldings::Held& trade, StressedValue& value) {
  return AllMarkets::WithMarketOf(trade.deal, [&](auto tag) {
    if constexpr (HasAssets<MarketOf<decltype(tag)>>) {
      return std::get<tag>(stresses_).AddTrade(trade.deal, trade.resolved, value);
    } else {
      return absl::InternalError("a trade that nets into a position is held by itself");
    }
  });
}

absl::StatusOr<StressedCode> StressedMarket::Revalue(const CodeHoldings& holdings) {
  StressedValue value;
  for (const auto& [asset, amount] : holdings.balances)
    PLIMSOLL_TRY(AddBalance(asset, amount, value));
  for (const CodeHoldings::Held& held : holdings.deals) {
    if (held.held_as == HeldAs::kTrade) PLIMSOLL_TRY(AddTrade(held, value));
  }
  for (const CodeHoldings::Member& member : holdings.members) {
    for (const auto& [instrument, position] : member.positions) {
      PLIMSOLL_TRY(
          std::get<PositionMarket::Stress>(stresses_).AddPosition(instrument, position, value));
    }
  }
  return StressedCode{holdings.members.front().id, ToMoney(value.today), ToMoney(-value.change),
                      ToMoney(std::max<Int128>(0, -value.change - value.today))};
}

}  // namespace plimsoll
