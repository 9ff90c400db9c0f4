#include "plimsoll/engine/ledger/account_tree.h"

#include <algorithm>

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

bool AccountTree::Fits(const AccountTerms& terms) const {
  if (const std::optional<Node> known = Find(terms.account))
    return TermsOf(*known).parent == terms.parent;
  const std::optional<Node> parent = Find(terms.parent);
  return parent && terms_[*parent].level != AccountLevel::kSection;
}

template <typename Use>
void AccountTree::ChangeOrders(Node node, const Use& use) {
  Ledger& ledger = members_.at(node).ledger;
  open_orders_ -= ledger.open_orders().size();
  use(ledger);
  open_orders_ += ledger.open_orders().size();
}

void AccountTree::Restore(Node node, LedgerState state) {
  LevelSet trade_outs;
  for (size_t level = 0; level < trade_outs.size(); ++level) {
    trade_outs[level] = !state.trade_outs[level].empty();
  }
  ChangeOrders(node, [&](Ledger& ledger) { ledger = Ledger(std::move(state)); });
  NoteTradeOut(node, trade_outs);
}

void AccountTree::Apply(Node node, const TradeFact& fact) {
  ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
}

void AccountTree::Apply(Node node, const OrderFact& fact) {
  ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
  NoteTradeOut(node, fact.trade_out);
}

void AccountTree::Apply(Node node, const OrderChangeFact& fact) {
  ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
  NoteTradeOut(node, fact.trade_out);
}

void AccountTree::Apply(Node node, const RestrictionFact& fact) {
  trading_ = fact.restriction.trading.value_or(trading_);
  for (const std::pair<AccountId, OrderId>& order : fact.cancelled) {
    ChangeOrders(nodes_.at(order.first), [&](Ledger& ledger) { ledger.Cancel(order.second); });
  }
  members_[node].ledger.Apply(fact);
}

void AccountTree::Apply(Node /*node*/, ForgetFact fact) {
  for (Member& member : members_) member.ledger.Apply(fact);
}

std::vector<Statement> AccountTree::Apply(const RevaluedCode& revalued, Date as_of) {
  const Amounts opening = ledger(kCodeNode).balances();
  for (Node node = 0; node < size(); ++node) {
    ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(revalued.facts.at(node)); });
  }
  if (revalued.limits.empty()) return {};

  std::vector<Statement> statements;
  statements.reserve(size());
  for (Node node = 0; node < size(); ++node) {
    statements.push_back({.as_of = as_of,
                          .limit = revalued.limits.at(node),
                          .lines = revalued.facts[node].lines,
                          .cancelled_orders = revalued.facts[node].cancelled_orders});
  }
  Statement& code = statements[kCodeNode];
  Amounts assets = opening;
  for (const StatementLine& line : code.lines) assets.try_emplace(line.asset);
  for (const auto& [asset, balance] : assets) {
    code.balances.push_back({asset, balance, ledger(kCodeNode).Balance(asset)});
  }
  return statements;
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

void SortByAccount(std::vector<Statement>& statements) {
  std::ranges::sort(statements, {},
                    [](const Statement& one) -> const AccountId& { return one.limit.account; });
}

AccountTree AccountTree::Excerpt(const std::map<AccountId, Wanted>& wanted) const {
  AccountTree part(id(kCodeNode));
  part.trading_ = trading_;
  part.open_orders_ = open_orders_;
  part.terms_ = terms_;
  part.nodes_ = nodes_;
  part.members_.clear();
  part.members_.reserve(size());
  const Wanted nothing;
  for (const Member& member : members_) {
    const auto own = wanted.find(member.id);
    part.members_.push_back(
        {member.id, member.ledger.Excerpt(own != wanted.end() ? own->second : nothing)});
  }
  return part;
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
