#pragma once

#include "plimsoll/engine/markets/priced_deal.h"

// Joins a settlement code's exposures in all markets into its one limit. Portfolio keeps them up to
// date order by order, and PortfolioRevaluation builds them again for the next snapshot.
namespace plimsoll {

// A code's sums in every market. Its limit is the sum of the markets' parts, so collateral in one
// market covers margin in any. Not thread-safe. The snapshot must outlive it.
class Portfolio {
 public:
  explicit Portfolio(const Market& market) : exposures_(market.parts()) {}

  // Whether the sums stay exact with this item. Ask before posting it. `freed` is the gross of
  // whatever comes off the same market's sums at the same time.
  bool HasRoomFor(const Item& item, Ticks freed = 0) const;
  void Post(const Item& item, HeldAs held_as, Direction direction);
  void Replace(const Item& off, const Item& on, HeldAs held_as);
  // For a deal whose trades net into a position: sets that position. Gives false, with nothing
  // changed, if the sums have no room for it.
  bool SetPosition(const PricedDeal& deal, const NetPosition& position);

  // These start to fetch the memory that a check of this deal, or a call of Limit, will read.
  void Prefetch(const Market& market, const Deal& deal, const Subaccount& subaccount) const;
  void Prefetch() const { exposure<CashMarket>().Prefetch(); }
  // The effect of one more order or trade. This changes no answer and allocates nothing.
  LimitEffect Try(const Item& item, HeldAs held_as, Workspace& workspace);
  // Posts the order that was last tried, which saves working the limit out again.
  void Reserve(const Item& order, const Workspace& workspace);
  // The limit of an empty code that holds only this trade.
  Money LimitAlone(const Item& trade, Workspace& workspace) const;
  // Whether the order can only close a position, and so needs no limit.
  bool OnlyCloses(const Item& order) const;

  Money Limit(Workspace& workspace, View view = View::kWithOrders);
  LimitParts Parts(Workspace& workspace);
  // What the margin is set against: the value of the collateral and of all that is held.
  Money Funds() const;
  // What a broker's or a section's own holdings add to its allotment, as one figure and in detail.
  Money LimitBelow(AccountLevel level, Node node, View view) const;
  LimitParts PartsBelow(AccountLevel level, Node node) const;

  // About how much memory the sums would take in that snapshot.
  size_t BytesIn(const Market& market) const;

  template <typename OneMarket>
  const typename OneMarket::Exposure& exposure() const {
    return std::get<typename OneMarket::Exposure>(exposures_);
  }
  const AllMarkets::Exposures& exposures() const { return exposures_; }
  AllMarkets::Exposures& exposures() { return exposures_; }
  bool operator==(const Portfolio&) const = default;

 private:
  AllMarkets::Exposures exposures_;
};

}  // namespace plimsoll
