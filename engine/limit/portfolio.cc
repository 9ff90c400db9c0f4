#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

bool Portfolio::HasRoomFor(const Item& item, Ticks freed) const {
  return AllMarkets::WithMemberFor(exposures_, item, [&](const auto& exposure, const auto& own) {
    return exposure.HasRoomFor(own.gross - freed);
  });
}

void Portfolio::Post(const Item& item, HeldAs held_as, Direction direction) {
  AllMarkets::WithMemberFor(exposures_, item, [&](auto& exposure, const auto& own) {
    exposure.Post(own, held_as, direction);
  });
}

void Portfolio::Replace(const Item& off, const Item& on, HeldAs held_as) {
  Post(off, held_as, Direction::kOff);
  Post(on, held_as, Direction::kOn);
}

bool Portfolio::SetPosition(const PricedDeal& deal, const NetPosition& position) {
  return AllMarkets::WithMemberFor(exposures_, deal.of_its_market(),
                                   [&]<typename Exposure>(Exposure& exposure, const auto& own) {
                                     if constexpr (NetsPositions<Exposure>) {
                                       return exposure.SetPosition(own, position);
                                     } else {
                                       return false;
                                     }
                                   });
}

void Portfolio::Prefetch(const Market& market, const Deal& deal,
                         const Subaccount& subaccount) const {
  AllMarkets::WithMarketOf(deal, [&](auto tag) {
    std::get<tag>(exposures_).Prefetch(std::get<tag>(market.parts()), deal, subaccount);
  });
}

LimitEffect Portfolio::Try(const Item& item, HeldAs held_as, Workspace& workspace) {
  return AllMarkets::WithMemberFor(exposures_, item, [&](auto& exposure, const auto& own) {
    return exposure.Try(own, held_as, workspace);
  });
}

void Portfolio::Reserve(const Item& order, const Workspace& workspace) {
  AllMarkets::WithMemberFor(exposures_, order, [&](auto& exposure, const auto& own) {
    exposure.Reserve(own, workspace);
  });
}

Money Portfolio::LimitAlone(const Item& trade, Workspace& workspace) const {
  return AllMarkets::WithMemberFor(exposures_, trade, [&](const auto& exposure, const auto& own) {
    return exposure.LimitAlone(own, workspace);
  });
}

bool Portfolio::OnlyCloses(const Item& order) const {
  return AllMarkets::WithMemberFor(
      exposures_, order, []<typename Exposure>(const Exposure& exposure, const auto& own) {
        if constexpr (NetsPositions<Exposure>) {
          return exposure.OnlyCloses(own);
        } else {
          return false;
        }
      });
}

Money Portfolio::Limit(Workspace& workspace, View view) {
  Money limit;
  AllMarkets::ForEach([&](auto tag) { limit += std::get<tag>(exposures_).Limit(view, workspace); });
  return limit;
}

LimitParts Portfolio::Parts(Workspace& workspace) {
  LimitParts parts;
  AllMarkets::ForEach([&](auto tag) { std::get<tag>(exposures_).AddParts(parts, workspace); });
  return parts;
}

Money Portfolio::Funds() const {
  Money funds;
  AllMarkets::ForEach([&](auto tag) { funds += std::get<tag>(exposures_).Funds(); });
  return funds;
}

Money Portfolio::LimitBelow(AccountLevel level, Node node, View view) const {
  Money limit;
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (HasPositions<MarketOf<decltype(tag)>>)
      limit += std::get<tag>(exposures_).LimitBelow(level, node, view);
  });
  return limit;
}

LimitParts Portfolio::PartsBelow(AccountLevel level, Node node) const {
  LimitParts parts;
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (HasPositions<MarketOf<decltype(tag)>>)
      std::get<tag>(exposures_).AddPartsBelow(level, node, parts);
  });
  return parts;
}

size_t Portfolio::BytesIn(const Market& market) const {
  size_t bytes = 0;
  AllMarkets::ForEach(
      [&](auto tag) { bytes += std::get<tag>(exposures_).BytesIn(std::get<tag>(market.parts())); });
  return bytes;
}

}  // namespace plimsoll
