#pragma once

#include "plimsoll/engine/accounts/account_handle.h"
#include "plimsoll/engine/orders/rules.h"

namespace plimsoll {

// Decides one order or amendment: it finds what the order would do to each limit above its account,
// and applies the rules. It records nothing and allocates nothing.
class OrderDecider {
 public:
  OrderDecider(const AccountHandle& account, Figures figures)
      : account_(account), figures_(figures) {}

  // Validates, prices and decides a new order.
  absl::Status DecideNew(const Deal& given);

  // The steps of DecideNew, for an amendment to use.

  // Refuses the order, and gives true, if something stops it on the terms in `resolved` whatever
  // the limit.
  bool RefuseIfBarred(const PricedDeal& priced, const Deal& deal, bool is_new);
  // The limits that an order of this account must keep, as they are now.
  Standings StandingsNow() const;
  // Decides `item`. `amended` names the order that it would replace, which must be off the sums.
  void Decide(const OrderId& amended, Standings& standings, bool only_shrinks);

  Decision decision;
  LevelSet trade_out;     // The levels at which the order is accepted as the trade-out order.
  CompleteDeal complete;  // This is the new order with all its fields.
  ResolvedTerms resolved;
  Item item;  // What the order adds to the sums. It is valid until the next deal is priced.

 private:
  const AccountHandle& account_;
  const Figures figures_;
};

}  // namespace plimsoll
