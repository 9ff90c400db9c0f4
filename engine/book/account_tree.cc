#include "plimsoll/engine/book/account_tree.h"

namespace plimsoll {

AccountTree::AccountTree(const AccountId& code) : terms_(1), members_{{code}} {
  nodes_.emplace(code, kCodeNode);
}

std::optional<Node> AccountTree::Find(const AccountId& id) const {
  const auto found = nodes_.find(id);
  return found != nodes_.end() ? std::optional(found->second) : std::nullopt;
}

AccountTerms AccountTree::TermsOf(Node node) const {
  const Terms& own = terms_[node];
  return {id(node), node == kCodeNode ? AccountId() : id(own.parent),
          own.allotment ? std::optional(own.allotment->amount()) : std::nullopt,
          own.seat.price_advantage};
}

std::optional<Node> AccountTree::Above(Node node, AccountLevel level) const {
  const Terms& own = terms_[node];
  if (level > own.level) return std::nullopt;
  if (level == AccountLevel::kCode) return kCodeNode;
  return level == AccountLevel::kBroker ? own.seat.broker : node;
}

const OrderId* AccountTree::TradeOutAt(Node account) const {
  const Terms& own = terms_[account];
  if (Above(own.trade_out_holder, own.level) != account) return nullptr;
  const OrderId& order = ledger(own.trade_out_holder).trade_out_order(own.level);
  return order.empty() ? nullptr : &order;
}

Node AccountTree::Define(const AccountTerms& terms) {
  const auto [found, is_new] = nodes_.try_emplace(terms.account, size());
  const Node node = found->second;
  if (is_new) {
    const Node parent = nodes_.at(terms.parent);
    const bool broker = parent == kCodeNode;
    terms_.push_back({.seat = {node, broker ? node : parent},
                      .parent = parent,
                      .level = broker ? AccountLevel::kBroker : AccountLevel::kSection});
    members_.push_back({terms.account});
  }
  terms_[node].allotment = terms.allotment ? std::optional(Money(*terms.allotment)) : std::nullopt;
  terms_[node].seat.price_advantage = terms.price_advantage;
  return node;
}

void AccountTree::Apply(Node node, const OrderFact& fact) {
  members_[node].ledger.Apply(fact);
  NoteTradeOut(node, fact.trade_out);
}

void AccountTree::Apply(Node node, const OrderChangeFact& fact) {
  members_[node].ledger.Apply(fact);
  NoteTradeOut(node, fact.trade_out);
}

void AccountTree::Apply(Node node, const TradeEndFact& fact) {
  members_[node].ledger.Apply(fact);
  members_[kCodeNode].ledger.Credit(fact.asset, fact.amount);
}

void AccountTree::NoteTradeOut(Node node, LevelSet levels) {
  for (const AccountLevel level : kLevels) {
    const std::optional<Node> account = Above(node, level);
    if (account && levels[PlaceOf(level)]) terms_[*account].trade_out_holder = node;
  }
}

Holdings AccountTree::ToHoldings() const {
  Holdings holdings;
  holdings.accounts.reserve(size());
  for (Node node = 0; node < size(); ++node) {
    ledger(node).AddTo(holdings, id(node), terms_[node].seat);
  }
  return holdings;
}

}  // namespace plimsoll
