#include "plimsoll/engine/ledger/account_tree.h"

#include <stdexcept>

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
  AccountTerms terms{id(node), node == kCodeNode ? AccountId() : id(own.parent),
                     own.allotment ? std::optional(own.allotment->amount()) : std::nullopt,
                     own.subaccount.price_advantage};
  return TermsAfter(std::move(terms));
}

AccountTerms AccountTree::TermsAfter(AccountTerms terms) const {
  if (std::exchange(terms.keep_price_advantage, false)) {
    const std::optional<Node> known = Find(terms.account);
    terms.price_advantage = known && terms_[*known].subaccount.price_advantage;
  }
  if (!terms.parent.empty()) return terms;
  const auto& [member, group] = affiliation();
  if (!terms.group && terms.member.value_or(member) == member) terms.group = group;
  if (!terms.member) terms.member = member;
  for (std::optional<std::string>* name : {&terms.member, &terms.group}) {
    if (*name == "") name->reset();
  }
  return terms;
}

const Affiliation& AccountTree::affiliation() const {
  static const Affiliation none;
  return affiliation_ != nullptr ? *affiliation_ : none;
}

const CallLog& AccountTree::calls() const {
  static const CallLog none;
  return calls_ != nullptr ? *calls_ : none;
}

AccountConditions AccountTree::Conditions() const {
  AccountConditions conditions;
  for (Node node = 0; node < size(); ++node) {
    if (terms_[node].restriction != Trading::kOpen)
      conditions.restricted[node] = terms_[node].restriction;
    if (terms_[node].closed) conditions.closed.push_back(node);
  }
  return conditions;
}

std::vector<Node> AccountTree::AtOrBelow(Node node) const {
  const AccountLevel level = terms_[node].level;
  const Node end = level == AccountLevel::kSection ? node + 1 : size();
  std::vector<Node> nodes;
  for (Node below = node; below < end; ++below) {
    if (Above(below, level) == node) nodes.push_back(below);
  }
  return nodes;
}

std::optional<Node> AccountTree::Above(Node node, AccountLevel level) const {
  const Terms& own = terms_[node];
  if (level > own.level) return std::nullopt;
  if (level == AccountLevel::kCode) return kCodeNode;
  return level == AccountLevel::kBroker ? own.subaccount.broker : node;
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
    terms_.push_back({.subaccount = {node, broker ? node : parent},
                      .parent = parent,
                      .level = broker ? AccountLevel::kBroker : AccountLevel::kSection});
    members_.push_back({terms.account});
  }
  terms_[node].allotment = terms.allotment ? std::optional(Money(*terms.allotment)) : std::nullopt;
  if (!terms.keep_price_advantage) terms_[node].subaccount.price_advantage = terms.price_advantage;
  terms_[node].closed = false;
  if (node == kCodeNode && (terms.member || terms.group)) {
    const AccountTerms after = TermsAfter(terms);
    affiliation_ = std::make_shared<Affiliation>(
        Affiliation{after.member.value_or(""), after.group.value_or("")});
  }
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
  latest_ = node;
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

void AccountTree::Restore(Trading restriction, CodeCondition condition) {
  restriction_ = restriction;
  condition_ = std::move(condition);
  faulty_ = !condition_.fault.empty();
}

void AccountTree::Restore(const AccountConditions& conditions,
                          std::shared_ptr<const CallLog> calls) {
  for (const auto& [node, trading] : conditions.restricted) OwnRestriction(node) = trading;
  for (const Node node : conditions.closed) terms_.at(node).closed = true;
  calls_ = std::move(calls);
}

// What each kind of fact does to the account at `node`.
struct AccountTree::FactApplier {
  void operator()(const AccountTerms& terms) const { tree.Define(terms); }

  void operator()(const CollateralFact& fact) const { tree.members_[node].ledger.Apply(fact); }

  void operator()(const TradeFact& fact) const {
    tree.ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
  }

  void operator()(const OrderFact& fact) const {
    tree.ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
    tree.NoteTradeOut(node, fact.trade_out);
  }

  void operator()(const OrderChangeFact& fact) const {
    tree.ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(fact); });
    tree.NoteTradeOut(node, fact.trade_out);
  }

  void operator()(const TradeEndFact& fact) const {
    tree.members_[node].ledger.Apply(fact);
    tree.members_[kCodeNode].ledger.Post({fact.asset, fact.amount, fact.against});
  }

  void operator()(const RestrictionFact& fact) const {
    if (fact.restriction.trading) tree.OwnRestriction(node) = *fact.restriction.trading;
    for (const std::pair<AccountId, OrderId>& order : fact.cancelled) {
      tree.ChangeOrders(tree.nodes_.at(order.first),
                        [&](Ledger& ledger) { ledger.Cancel(order.second); });
    }
    tree.members_[node].ledger.Remember(fact.restriction.id, fact);
  }

  void operator()(const InterventionFact& fact) const {
    for (const Rebooking& rebooking : fact.accounts) {
      const Node changed = tree.nodes_.at(rebooking.account);
      tree.ChangeOrders(changed, [&](Ledger& ledger) { ledger.Apply(rebooking); });
      if (rebooking.closes) tree.terms_[changed].closed = true;
    }
    for (const auto& [asset, amount] : fact.posted)
      tree.members_[kCodeNode].ledger.Post({asset, amount, fact.against});
    // The id belongs to the account that the command names, and not to a transfer's receiver.
    if (AccountOf(fact.command) == tree.id(node))
      tree.members_[node].ledger.Remember(IdOf(fact.command), fact);
  }
  void operator()(const CallsFact& fact) const {
    auto calls = std::make_shared<CallLog>(tree.calls());
    for (const CallRecord& call : fact.calls) calls->Apply(call);
    tree.calls_ = std::move(calls);
    for (const auto& [account, trading] : fact.restricted)
      tree.OwnRestriction(tree.nodes_.at(account)) = trading;
  }
  void operator()(ForgetFact fact) const {
    for (Member& member : tree.members_) member.ledger.Apply(fact);
  }

  AccountTree& tree;
  Node node;
};

void AccountTree::Apply(Node node, FactPointer fact) {
  std::visit([&](const auto* kind) { FactApplier{*this, node}(*kind); }, fact);
}

absl::Status AccountTree::Apply(const AccountId& about, const Fact& fact) {
  const auto* terms = std::get_if<AccountTerms>(&fact);
  const std::optional<Node> node = Find(about);
  if (terms != nullptr ? !Fits(*terms) : !node) {
    return absl::DataLossError(
        fmt::format("the book has no place for the account {}", Quote(about.text())));
  }
  try {
    std::visit(FactApplier{*this, node.value_or(kCodeNode)}, fact);
  } catch (const std::out_of_range&) {
    return absl::DataLossError("a fact is about something that the book does not hold");
  }
  return absl::OkStatus();
}

std::vector<Statement> AccountTree::StatementsAfter(const RevaluedCode& revalued,
                                                    const Amounts& opening, Date as_of) const {
  std::vector<Statement> statements = StatementsOf(revalued, opening, as_of);
  std::erase_if(statements, [&](const Statement& statement) {
    return terms_[nodes_.at(statement.limit.account)].closed;
  });
  return statements;
}

std::vector<Statement> AccountTree::Apply(const RevaluedCode& revalued, Date as_of) {
  std::vector<Statement> statements =
      StatementsAfter(revalued, ledger(kCodeNode).balances(), as_of);
  for (Node node = 0; node < size(); ++node) {
    ChangeOrders(node, [&](Ledger& ledger) { ledger.Apply(revalued.facts.at(node)); });
  }
  Restore(restriction_, revalued.condition);
  return statements;
}

void AccountTree::NoteTradeOut(Node node, LevelSet levels) {
  for (const AccountLevel level : kLevels) {
    const std::optional<Node> account = Above(node, level);
    if (account && levels[IndexOf(level)]) terms_[*account].trade_out_holder = node;
  }
}

AccountTree AccountTree::Excerpt(const std::map<AccountId, Wanted>& wanted) const {
  AccountTree part(id(kCodeNode));
  part.Restore(restriction_, condition_);
  part.open_orders_ = open_orders_;
  part.terms_ = terms_;
  part.nodes_ = nodes_;
  part.affiliation_ = affiliation_;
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

void AccountTree::ArchiveAll(Archive& archive) {
  for (Member& member : members_) member.ledger.MoveTo(archive, std::numeric_limits<size_t>::max());
}

Holdings AccountTree::ToHoldings(const DealFilter& filter) const {
  Holdings holdings{.house = ledger(kCodeNode).state().house, .condition = condition_};
  holdings.accounts.reserve(size());
  for (Node node = 0; node < size(); ++node) {
    ledger(node).AddTo(holdings, id(node), terms_[node].subaccount, filter);
  }
  return holdings;
}

}  // namespace plimsoll
