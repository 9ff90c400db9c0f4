// An account's limits and positions.

#include <algorithm>

#include "plimsoll/engine/book/account.h"

namespace plimsoll {

TradeResult SettlementCode::ResultOf(const Booked& booked, Workspace& workspace) {
  const Money limit = portfolio_.Limit(workspace);
  // Open orders never add to a limit, so one that is not negative needs no second look.
  const bool short_of_margin =
      limit < Money() && portfolio_.Limit(workspace, View::kWithoutOrders) < Money();
  return {booked.value,       limit,      short_of_margin || tree_.faulty(), booked.repeated,
          market_->version(), booked.note};
}

Money SettlementCode::OwnLimit(Node node, Money allotment, View view) const {
  return allotment + portfolio_.LimitBelow(tree_.terms(node).level, node, view);
}

AccountLimit SettlementCode::LimitBelow(Node node, const AccountLimit& code) const {
  const AccountTree::Terms& terms = tree_.terms(node);

  AccountLimit limit{.account = tree_.id(node),
                     .parts = portfolio_.PartsBelow(terms.level, node),
                     .limit_without_orders = code.limit_without_orders,
                     .market_version = code.market_version,
                     .level = terms.level,
                     .parent = tree_.id(terms.parent),
                     .allotment = terms.allotment,
                     .trading = code.trading,
                     .fault = code.fault};
  limit.parts.limit = code.parts.limit;
  if (!code.fault.empty()) return limit;
  const Node bound = terms.allotment ? node : terms.parent;
  if (const std::optional<Money>& allotment = tree_.terms(bound).allotment) {
    limit.parts.limit = OwnLimit(bound, *allotment, View::kWithOrders);
    limit.limit_without_orders = OwnLimit(bound, *allotment, View::kWithoutOrders);
  }
  limit.margin_call = terms.allotment && limit.limit_without_orders < Money();
  return limit;
}

AccountLimit SettlementCode::CodeLimit(const Amounts& balances, const std::string& fault,
                                       Workspace& workspace) {
  const Money without_orders = portfolio_.Limit(workspace, View::kWithoutOrders);
  return {.account = tree_.id(kCodeNode),
          .parts = portfolio_.Parts(workspace),
          .limit_without_orders = without_orders,
          .margin_call = without_orders < Money() || !fault.empty(),
          .market_version = market_->version(),
          .trading = fault.empty() ? tree_.restriction() : Trading::kSuspended,
          .cash_calls = CashCallsOn(balances),
          .fault = fault};
}

AccountLimit SettlementCode::Limit(Node node, Workspace& workspace) {
  AccountLimit code =
      CodeLimit(tree_.ledger(kCodeNode).balances(), tree_.condition().fault, workspace);
  return node == kCodeNode ? code : LimitBelow(node, code);
}

std::vector<AccountLimit> SettlementCode::Limits(Workspace& workspace) {
  return WithThoseBelow(Limit(kCodeNode, workspace));
}

std::vector<AccountLimit> SettlementCode::WithThoseBelow(const AccountLimit& code) const {
  std::vector<AccountLimit> limits = {code};
  limits.reserve(tree_.size());
  for (Node node = 1; node < tree_.size(); ++node) limits.push_back(LimitBelow(node, code));
  return limits;
}

std::vector<Gauge> SettlementCode::Gauges(Workspace& workspace) {
  const TradeResult code = ResultOf({}, workspace);
  std::vector<Gauge> gauges = {
      {kCodeNode, tree_.id(kCodeNode), code.limit, portfolio_.Funds(), code.margin_call}};
  for (Node node = 1; node < tree_.size(); ++node) {
    const std::optional<Money>& allotment = tree_.terms(node).allotment;
    if (!allotment) continue;
    if (tree_.faulty()) {
      gauges.push_back({node, tree_.id(node), Money(), *allotment});
      continue;
    }
    const auto limit = [&](View view) { return OwnLimit(node, *allotment, view); };
    gauges.push_back({node, tree_.id(node), limit(View::kWithOrders), *allotment,
                      limit(View::kWithoutOrders) < Money()});
  }
  return gauges;
}

Positions SettlementCode::ToPositions(Node node, Workspace& workspace) const {
  Positions positions{.market_version = market_->version()};
  tree_.ledger(node).AddTo(positions);
  // A market change revalues listed positions, and not the trades in them.
  for (Positions::HeldTrade& trade : positions.trades) {
    if (!FormOf(trade.deal).nets_into_position) continue;
    const ResolvedTerms& resolved = tree_.ledger(node).Find(trade.id)->resolved;
    const absl::StatusOr<PricedDeal> priced = Price(node, trade.deal, resolved, workspace);
    const absl::StatusOr<Item> item =
        priced.ok() ? priced->At(resolved.notional, resolved.level, "") : priced.status();
    if (item.ok()) trade.value = ToMoney(NpvOf(*item));
  }
  const AccountLevel level = tree_.terms(node).level;
  const Node end = level == AccountLevel::kSection ? node + 1 : tree_.size();
  for (Node below = node; below < end; ++below) {
    if (tree_.Above(below, level) != node) continue;
    for (const auto& [instrument, net] : tree_.ledger(below).CurrentPositions()) {
      if (net.quantity == Decimal()) continue;
      positions.listed.push_back({tree_.id(below), instrument, net.quantity, net.average_price});
    }
  }
  return positions;
}

}  // namespace plimsoll
