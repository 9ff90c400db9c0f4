#pragma once

#include "plimsoll/engine/limit/exposure.h"
#include "plimsoll/engine/limit/tradable.h"
#include "plimsoll/engine/markets/commodity/commodity_exposure.h"
#include "plimsoll/engine/markets/listed/listed_exposure.h"

namespace plimsoll {

// The sums of the two markets whose bounds move during a session.
struct ExchangeSums {
  explicit ExchangeSums(const Market& market) : listed(market.grid().length()) {}

  // For a listed or a commodity item. A listed trade comes off through its position instead.
  bool HasRoomFor(const Item& item, Ticks freed = 0) const;
  void Post(const Item& item, Holding holding, Direction direction);
  bool operator==(const ExchangeSums&) const = default;

  ListedExposure listed;
  CommodityExposure commodity;
};

// A limit with one thing more.
struct LimitAfter {
  Money limit;
  ListedExposure::Effect effect;  // on the item's section and broker, if it is listed
};

// One code's sums in all three markets, and the one limit over them. Not thread-safe. The market
// must outlive it.
class Portfolio {
 public:
  explicit Portfolio(const Market& market) : exchange_(market), over_the_counter_(market) {}

  // `freed` is the gross of what comes off the same market as this goes on. Ask before posting.
  bool HasRoomFor(const Item& item, Ticks freed = 0) const;
  void Post(const Item& item, Holding holding, Direction direction);
  void Replace(const Item& off, const Item& on, Holding holding);
  // Posts the order that was last tried, which saves working the limit out again.
  void Reserve(const Item& order, const Workspace& workspace);

  Money Limit(Workspace& workspace);
  LimitParts Parts(Workspace& workspace);
  Money LimitWithoutOrders(Workspace& workspace);

  // What the risk is set against: value + listed_cash + commodity_value.
  Money Funds() const;

  // These allocate nothing.
  LimitAfter TryOrder(const Item& order, Workspace& workspace);
  LimitAfter TryTrade(const Item& trade, Workspace& workspace);
  // The limit of an empty code that holds only this trade.
  Money Alone(const Market& market, const Item& trade, Workspace& workspace) const;

  const Exposure& over_the_counter() const { return over_the_counter_; }
  Exposure& over_the_counter() { return over_the_counter_; }
  const ExchangeSums& exchange() const { return exchange_; }
  ExchangeSums& exchange() { return exchange_; }
  bool operator==(const Portfolio&) const = default;

 private:
  Money OfExchanges(View view) const;

  ExchangeSums exchange_;
  Exposure over_the_counter_;
};

}  // namespace plimsoll
