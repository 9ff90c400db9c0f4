#include "plimsoll/engine/accounts/limits.h"

namespace plimsoll {

bool CodeLimits::InMarginCall() {
  Portfolio& portfolio = code_.portfolio();
  // Open orders never raise a limit, so only a negative one needs measuring without them.
  return (portfolio.Limit(workspace_) < Money() &&
          portfolio.Limit(workspace_, View::kWithoutOrders) < Money()) ||
         code_.tree().faulty();
}

Decimal CodeLimits::Shortfall(Node node) {
  Money limit;
  if (node != kCodeNode) {
    limit = OwnLimit(node, View::kWithoutOrders).value_or(Money());
  } else if (code_.portfolio().Limit(workspace_) < Money()) {
    limit = code_.portfolio().Limit(workspace_, View::kWithoutOrders);
  }
  return std::max(Decimal(), -limit.amount());
}

AccountLimit CodeLimits::OfCode(const Amounts& balances, const std::string& fault) {
  const AccountTree& tree = code_.tree();
  const Money without_orders = code_.portfolio().Limit(workspace_, View::kWithoutOrders);
  return {.account = tree.id(kCodeNode),
          .parts = code_.portfolio().Parts(workspace_),
          .limit_without_orders = without_orders,
          .margin_call = without_orders < Money() || !fault.empty(),
          .market_version = code_.market().version(),
          .trading = fault.empty() ? tree.restriction() : Trading::kSuspended,
          .cash_calls = CashCallsOn(balances),
          .fault = fault,
          .member = tree.affiliation().member,
          .group = tree.affiliation().group};
}

AccountLimit CodeLimits::Below(Node node, const AccountLimit& code) const {
  const AccountTree& tree = code_.tree();
  const AccountTree::Terms& terms = tree.terms(node);
  AccountLimit limit{.account = tree.id(node),
                     .parts = code_.portfolio().PartsBelow(terms.level, node),
                     .limit_without_orders = code.limit_without_orders,
                     .market_version = code.market_version,
                     .level = terms.level,
                     .parent = tree.id(terms.parent),
                     .allotment = terms.allotment,
                     .trading = std::max(code.trading, tree.RestrictionOf(node)),
                     .fault = code.fault,
                     .member = code.member,
                     .group = code.group};
  limit.parts.limit = code.parts.limit;
  if (!code.fault.empty()) return limit;
  // An account with no allotment shows its parent's limit, or else the code's.
  const Node bound = terms.allotment ? node : terms.parent;
  limit.parts.limit = OwnLimit(bound, View::kWithOrders).value_or(code.parts.limit);
  limit.limit_without_orders =
      OwnLimit(bound, View::kWithoutOrders).value_or(code.limit_without_orders);
  limit.margin_call = terms.allotment && limit.limit_without_orders < Money();
  return limit;
}

AccountLimit CodeLimits::Of(Node node) {
  const AccountTree& tree = code_.tree();
  AccountLimit code = OfCode(tree.ledger(kCodeNode).balances(), tree.condition().fault);
  return node == kCodeNode ? code : Below(node, code);
}

std::vector<AccountLimit> CodeLimits::All() {
  return AllWith(code_.tree().ledger(kCodeNode).balances(), code_.tree().condition().fault);
}

std::vector<AccountLimit> CodeLimits::OfOpenAccounts() {
  std::vector<AccountLimit> all = All();
  std::vector<AccountLimit> open;
  open.reserve(all.size());
  for (Node node = 0; node < all.size(); ++node) {
    if (!code_.tree().terms(node).closed) open.push_back(std::move(all[node]));
  }
  return open;
}

std::vector<AccountLimit> CodeLimits::AllWith(const Amounts& balances, const std::string& fault) {
  std::vector<AccountLimit> limits;
  limits.reserve(code_.tree().size());
  limits.push_back(OfCode(balances, fault));
  for (Node node = 1; node < code_.tree().size(); ++node)
    limits.push_back(Below(node, limits.front()));
  return limits;
}

std::vector<Gauge> CodeLimits::Gauges() {
  const AccountTree& tree = code_.tree();
  if (tree.terms(kCodeNode).closed) return {};
  std::vector<Gauge> gauges = {{kCodeNode, tree.id(kCodeNode), code_.portfolio().Limit(workspace_),
                                code_.portfolio().Funds(), InMarginCall(), tree.trading()}};
  for (Node node = 1; node < tree.size(); ++node) {
    const std::optional<Money>& allotment = tree.terms(node).allotment;
    if (!allotment || tree.terms(node).closed) continue;
    Gauge& gauge = gauges.emplace_back(
        Gauge{node, tree.id(node), Money(), *allotment, false, tree.TradingOf(node)});
    if (tree.faulty()) continue;
    gauge.limit = OwnLimit(node, View::kWithOrders).value_or(Money());
    gauge.margin_call = OwnLimit(node, View::kWithoutOrders).value_or(Money()) < Money();
  }
  return gauges;
}

}  // namespace plimsoll
