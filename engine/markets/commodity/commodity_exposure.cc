#include "plimsoll/engine/markets/commodity/commodity_exposure.h"

#include <algorithm>

#include "plimsoll/engine/core/table_bytes.h"

namespace plimsoll {
namespace {

constexpr int kAllDates = -1;

// Calls visit(days, quantity, reach) for each net quantity that the item changes. A swap's two
// deliveries cancel out, so it leaves the net over all dates alone.
template <typename Visit>
void ForEachNet(const CommodityItem& item, const Visit& visit) {
  Decimal total;
  for (const Delivery& delivery : item.deliveries()) {
    total = total + delivery.quantity;
    visit(delivery.days, delivery.quantity, item.ranges->InterestReach(delivery.days));
  }
  if (total != Decimal()) visit(kAllDates, total, item.ranges->market_reach());
}

}  // namespace

CommodityExposure::Net CommodityExposure::Net::Plus(Decimal quantity, Counting counting,
                                                    Direction direction) const {
  Net next = *this;
  Decimal& open = quantity > Decimal() ? next.raising : next.lowering;
  Decimal& sum = counting == Counting::kWhole ? next.held : open;
  sum = direction == Direction::kOn ? sum + quantity : sum - quantity;
  return next;
}

Ticks CommodityExposure::Net::Margin(const CommodityRanges& ranges, const Reach& reach,
                                     View view) const {
  const auto charge = [&](Decimal quantity) {
    return RoundTicks(ranges.Charge(quantity.ToDouble(), reach) * kTicksPerUnit);
  };
  return view == View::kWithOrders ? std::max(charge(held + raising), charge(held + lowering))
                                   : charge(held);
}

void CommodityExposure::Post(const CommodityItem& item, HeldAs held_as, Direction direction) {
  const Counting counting = CountingOf(held_as);
  const int sign = direction == Direction::kOn ? 1 : -1;
  gross_ += sign * item.gross;
  deals_ += held_as == HeldAs::kCollateral ? 0 : sign;
  figures_[View::kWithOrders].value += sign * Posted(item.value, counting);
  if (counting == Counting::kWhole) figures_[View::kWithoutOrders].value += sign * item.value;
  ForEachNet(item, [&](int days, Decimal quantity, const Reach& reach) {
    const Key key{item.commodity, days};
    Net& net = nets_[key];
    const Net next = net.Plus(quantity, counting, direction);
    for (const View view : kViews) {
      figures_[view].margin +=
          next.Margin(*item.ranges, reach, view) - net.Margin(*item.ranges, reach, view);
    }
    net = next;
    if (next == Net()) nets_.erase(key);
  });
}

LimitEffect CommodityExposure::Try(const CommodityItem& item, HeldAs held_as,
                                   Workspace& /*workspace*/) const {
  const Counting counting = CountingOf(held_as);
  Ticks effect = Posted(item.value, counting);
  ForEachNet(item, [&](int days, Decimal quantity, const Reach& reach) {
    const auto found = nets_.find(Key{item.commodity, days});
    const Net net = found != nets_.end() ? found->second : Net();
    const Net next = net.Plus(quantity, counting, Direction::kOn);
    effect -= next.Margin(*item.ranges, reach, View::kWithOrders) -
              net.Margin(*item.ranges, reach, View::kWithOrders);
  });
  return {ToMoney(effect)};
}

void CommodityExposure::AddParts(LimitParts& parts, Workspace& workspace) const {
  parts.commodity_margin = ToMoney(figures_[View::kWithOrders].margin);
  parts.commodity_value = Funds();
  parts.limit += Limit(View::kWithOrders, workspace);
}

std::vector<CommodityExposure::Charge> CommodityExposure::ChargesOn(const CommodityItem& posted,
                                                                    Counting counting) const {
  std::vector<Charge> charges;
  ForEachNet(posted, [&](int days, Decimal quantity, const Reach& reach) {
    const auto found = nets_.find(Key{posted.commodity, days});
    if (found == nets_.end()) return;
    const Net& net = found->second;
    const Ticks margin = net.Margin(*posted.ranges, reach, View::kWithOrders);
    const Net raised{net.held + net.raising};
    const bool raising = raised.Margin(*posted.ranges, reach, View::kWithoutOrders) == margin;
    if (counting == Counting::kWhole || raising == (quantity > Decimal()))
      charges.push_back(
          {found->first, margin, net.held + (raising ? net.raising : net.lowering), quantity});
  });
  return charges;
}

size_t CommodityExposure::BytesIn(const CommodityMarket& /*market*/) const {
  return FlatTableBytes(nets_);
}

}  // namespace plimsoll
