#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <vector>

#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/ledger/statements.h"

namespace plimsoll {

// A settlement code with its brokers and sections, each with its own facts. Only Apply changes what
// it holds, on a live server, at a restart and on a standby alike. Not thread-safe.
class AccountTree {
 public:
  // What a check reads, apart from the rest so that it takes one cache line.
  struct alignas(64) Terms {
    std::optional<Money> allotment;
    Subaccount subaccount;  // of the listed deals that name it
    Node parent = kCodeNode;
    AccountLevel level = AccountLevel::kCode;
    // The account that last had a trade-out order at this one's level. Only one can have.
    Node trade_out_holder = kCodeNode;
  };

  explicit AccountTree(const AccountId& code);

  Node size() const { return static_cast<Node>(terms_.size()); }
  std::optional<Node> Find(const AccountId& id) const;
  const AccountId& id(Node node) const { return members_[node].id; }
  const Terms& terms(Node node) const { return terms_[node]; }
  AccountTerms TermsOf(Node node) const;
  const Ledger& ledger(Node node) const { return members_[node].ledger; }

  Trading restriction() const { return restriction_; }  // the operator's
  Trading trading() const { return faulty_ ? Trading::kSuspended : restriction_; }
  bool faulty() const { return faulty_; }
  const CodeCondition& condition() const { return condition_; }
  size_t open_orders() const { return open_orders_; }
  // Whether Define could take these terms.
  bool Fits(const AccountTerms& terms) const;

  // The account at that level on the way from `node` to its code, if there is one.
  std::optional<Node> Above(Node node, AccountLevel level) const;
  // The one trade-out order that counts at `account`'s level. Null if none is open.
  const OrderId* TradeOutAt(Node account) const;

  // The terms must have passed PlanAccounts, and the parent be in the tree.
  Node Define(const AccountTerms& terms);

  // Gives a new account what it held when it was stored.
  void Restore(Node node, LedgerState state);
  void Restore(Trading restriction, CodeCondition condition);

  // For a fact that was decided elsewhere. DataLoss if it is about something that is not here, and
  // the tree is then of no more use.
  absl::Status Apply(const AccountId& about, const Fact& fact);

  void Apply(Node /*node*/, const AccountTerms& terms) { Define(terms); }
  void Apply(Node node, const CollateralFact& fact) { members_[node].ledger.Apply(fact); }
  void Apply(Node node, const TradeFact& fact);
  void Apply(Node node, const OrderFact& fact);
  void Apply(Node node, const OrderChangeFact& fact);
  void Apply(Node node, const TradeEndFact& fact);
  void Apply(Node node, const RestrictionFact& fact);
  void Apply(Node node, ForgetFact fact);
  // A clearing gives a statement for each account.
  std::vector<Statement> Apply(const RevaluedCode& revalued, Date as_of);

  Holdings ToHoldings() const;
  // With an excerpt of each ledger.
  AccountTree Excerpt(const std::map<AccountId, Wanted>& wanted) const;

 private:
  struct Member {
    AccountId id;
    Ledger ledger;
  };
  // Positions point into a ledger, so growing the list must move them and not copy.
  static_assert(std::is_nothrow_move_constructible_v<Member>);

  template <typename Use>
  void ChangeOrders(Node node, const Use& use);
  void NoteTradeOut(Node node, LevelSet levels);

  Trading restriction_ = Trading::kOpen;
  bool faulty_ = false;  // as `condition_` says, but among what a check reads
  size_t open_orders_ = 0;
  std::vector<Terms> terms_;
  std::vector<Member> members_;
  absl::flat_hash_map<AccountId, Node> nodes_;
  CodeCondition condition_;
};

}  // namespace plimsoll
