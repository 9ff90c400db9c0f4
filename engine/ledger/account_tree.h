#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <optional>
#include <vector>

#include "plimsoll/engine/ledger/call_log.h"
#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/ledger/statements.h"

namespace plimsoll {

template <typename Variant>
struct PointerToAlternative;
template <typename... Kinds>
struct PointerToAlternative<std::variant<Kinds...>> {
  using Type = std::variant<const Kinds*...>;
};

// Points at a fact of any kind, so that it can be applied without being copied into a Fact.
using FactPointer = PointerToAlternative<Fact>::Type;

// Whose a settlement code is. Either name may be empty.
struct Affiliation {
  std::string member;
  std::string group;
};

// What the operator has done to the accounts of a code, apart from the code's own restriction.
struct AccountConditions {
  std::map<Node, Trading> restricted;
  std::vector<Node> closed;
};

// A settlement code with its brokers and sections, each with a ledger of its own. Only Apply
// changes what they hold, on a live server, at a restart and on a standby alike. Not thread-safe.
class AccountTree {
 public:
  // The terms of an account that a check reads, in one cache line.
  struct alignas(64) Terms {
    std::optional<Money> allotment;
    Subaccount subaccount;
    Node parent = kCodeNode;
    AccountLevel level = AccountLevel::kCode;
    Trading restriction = Trading::kOpen;  // Only a broker or a section uses this.
    bool closed = false;                   // A closed account keeps its node, and holds nothing.
    // This account and those below it may have one trade-out order between them. This is the
    // account that placed the last one.
    Node trade_out_holder = kCodeNode;
  };

  explicit AccountTree(const AccountId& code);

  Node size() const { return static_cast<Node>(terms_.size()); }
  std::optional<Node> Find(const AccountId& id) const;
  const AccountId& id(Node node) const { return members_[node].id; }
  const Terms& terms(Node node) const { return terms_[node]; }
  AccountTerms TermsOf(Node node) const;
  const Ledger& ledger(Node node) const { return members_[node].ledger; }

  // The state that the operator has set. trading() is the state in force, which a fault overrides.
  Trading restriction() const { return restriction_; }
  Trading trading() const { return faulty_ ? Trading::kSuspended : restriction_; }
  // The strictest restriction at or above an account, without and with the code's fault.
  Trading RestrictionOf(Node node) const {
    if (node == kCodeNode) return restriction_;
    return std::max(
        {restriction_, terms_[node].restriction, terms_[terms_[node].parent].restriction});
  }
  Trading TradingOf(Node node) const { return std::max(trading(), RestrictionOf(node)); }
  bool faulty() const { return faulty_; }
  const CodeCondition& condition() const { return condition_; }
  size_t open_orders() const { return open_orders_; }
  const Affiliation& affiliation() const;
  const CallLog& calls() const;
  AccountConditions Conditions() const;

  // Whether Define could take these terms. A new account's parent must be here, and must not be a
  // section. An open account must keep its parent.
  bool Fits(const AccountTerms& terms) const;
  // The account at that level on the way from `node` up to its code, if there is one.
  std::optional<Node> Above(Node node, AccountLevel level) const;
  // The account and those below it, by node.
  std::vector<Node> AtOrBelow(Node node) const;
  // The open trade-out order of this account or of one below it, or null.
  const OrderId* TradeOutAt(Node account) const;

  // Opens an account, also a closed one, or sets its terms anew. The terms must fit.
  Node Define(const AccountTerms& terms);
  // The terms that the account would have after Define, as TermsOf would give them.
  AccountTerms TermsAfter(AccountTerms terms) const;
  // These give a new tree what it held when it was stored.
  void Restore(Node node, LedgerState state);
  void Restore(Trading restriction, CodeCondition condition);
  // Throws out_of_range for a node that is not here.
  void Restore(const AccountConditions& conditions, std::shared_ptr<const CallLog> calls);

  // Applies a fact that was just decided on this tree.
  void Apply(Node node, FactPointer fact);
  // Applies a fact that was read from a journal. Gives DataLoss if the fact is about something that
  // is not here, and the tree must then be thrown away.
  absl::Status Apply(const AccountId& about, const Fact& fact);
  // Applies a change of market. A clearing gives a statement for each open account.
  std::vector<Statement> Apply(const RevaluedCode& revalued, Date as_of);
  std::vector<Statement> StatementsAfter(const RevaluedCode& revalued, const Amounts& opening,
                                         Date as_of) const;

  // These move closed orders to the archive: up to `most` of the account whose orders changed last,
  // or all of every account.
  void ArchiveLatest(Archive& archive, size_t most) {
    members_[latest_].ledger.MoveTo(archive, most);
  }
  void ArchiveAll(Archive& archive);
  void Forget(IdsOf kind) {
    for (Member& member : members_) member.ledger.Forget(kind);
  }

  Holdings ToHoldings(const DealFilter& filter = {}) const;
  // A copy with an excerpt of each ledger. See Ledger::Excerpt.
  AccountTree Excerpt(const std::map<AccountId, Wanted>& wanted) const;

 private:
  struct Member {
    AccountId id;
    Ledger ledger;
  };
  // A HeldDeal points into a ledger's hash tables, so members_ must move its ledgers as it grows,
  // and not copy them.
  static_assert(std::is_nothrow_move_constructible_v<Member>);

  struct FactApplier;

  // Calls use(ledger), and keeps the count of open orders right.
  template <typename Use>
  void ChangeOrders(Node node, const Use& use);
  void NoteTradeOut(Node node, LevelSet levels);
  Trading& OwnRestriction(Node node) {
    return node == kCodeNode ? restriction_ : terms_.at(node).restriction;
  }

  Trading restriction_ = Trading::kOpen;
  bool faulty_ = false;      // This repeats `condition_`, in the cache line that a check reads.
  Node latest_ = kCodeNode;  // The orders of this account changed last.
  size_t open_orders_ = 0;
  std::vector<Terms> terms_;
  std::vector<Member> members_;
  absl::flat_hash_map<AccountId, Node> nodes_;
  CodeCondition condition_;
  // These are held apart, and are null while empty, so that a check has less memory to fetch.
  std::shared_ptr<const Affiliation> affiliation_;
  std::shared_ptr<const CallLog> calls_;
};

}  // namespace plimsoll
