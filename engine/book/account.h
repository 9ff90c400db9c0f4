#pragma once

#include <limits>
#include <memory>

#include "plimsoll/engine/book/refusals.h"
#include "plimsoll/engine/book/rules.h"
#include "plimsoll/engine/clearing/revaluation.h"
#include "plimsoll/engine/ledger/account_tree.h"
#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

struct AccountSetting {
  Journal* journal = nullptr;
  size_t max_open_orders = std::numeric_limits<size_t>::max();
};

// The few figures of an account that are ready at all times.
struct Gauge {
  Node node = kCodeNode;
  AccountId account;
  Money limit;
  Money funds;  // a code's value + listed_cash + commodity_value, or else the allotment
  bool margin_call = false;
};

// A settlement code with its brokers and sections: it decides each command, and keeps its vectors
// in step with its facts. `node` is the account that a command names. A command that gives an error
// has changed nothing. While the code is faulty its sums stay empty, and commands change only its
// facts. Not thread-safe.
class SettlementCode {
 public:
  struct Booked {
    Money value;
    bool repeated = false;
    TradeNote note;
  };

  static constexpr size_t kBytesOfEveryCheck = 1024;  // at its start

  // A tree that holds anything needs a revaluation before any command.
  SettlementCode(AccountTree tree, std::shared_ptr<const Market> market, AccountSetting setting)
      : market_(std::move(market)),
        setting_(setting),
        tree_(std::move(tree)),
        portfolio_(*market_) {}
  // Not assignable: the old vectors would go back to a market that is already gone.
  SettlementCode(const SettlementCode&) = default;
  SettlementCode(SettlementCode&&) noexcept = default;
  SettlementCode& operator=(const SettlementCode&) = delete;
  ~SettlementCode() = default;

  // A copy to try commands on, which journals nothing. It is quick however many ids there are,
  // since it knows only those that are wanted.
  SettlementCode Excerpt(const std::map<AccountId, Wanted>& wanted = {}) const {
    return {*this, wanted};
  }

  // The terms must have passed PlanAccounts. False if it had these terms already.
  absl::StatusOr<bool> Define(const AccountTerms& terms, Workspace& workspace);

  absl::StatusOr<CollateralResult> MoveCollateral(Node node, CollateralMove move,
                                                  Workspace& workspace);
  // Neither works out the new limit, so that a load of many trades does so once.
  absl::StatusOr<Booked> BookTrade(Node node, const Trade& trade, Workspace& workspace);
  absl::StatusOr<Booked> FillOrder(Node node, const Fill& fill, Workspace& workspace);

  absl::StatusOr<TradeEndResult> EndTrade(Node node, const Termination& termination,
                                          Workspace& workspace);

  absl::StatusOr<Decision> CheckOrder(Node node, const Deal& deal, Figures figures,
                                      Workspace& workspace);
  absl::StatusOr<Decision> PlaceOrder(Node node, const Order& order, Figures figures,
                                      Workspace& workspace);
  absl::StatusOr<Decision> AmendOrder(Node node, const Amendment& amendment, Figures figures,
                                      Workspace& workspace);
  absl::StatusOr<CancelResult> CancelOrder(Node node, const Cancellation& cancellation,
                                           Workspace& workspace);

  absl::StatusOr<RestrictionResult> Restrict(Node node, const Restriction& restriction,
                                             Workspace& workspace);
  absl::Status Forget() { return Record(kCodeNode, ForgetFact()); }

  // Applies a fact that another copy has decided. After an error the account is of no more use.
  absl::Status Follow(const AccountId& about, const Fact& fact, Workspace& workspace);
  // The vectors are then wrong until the next Adopt.
  std::vector<Statement> FollowRevaluation(const RevaluedCode& revalued, Date as_of) {
    return tree_.Apply(revalued, as_of);
  }

  TradeResult ResultOf(const Booked& booked, Workspace& workspace);
  AccountLimit Limit(Node node, Workspace& workspace);
  std::vector<AccountLimit> Limits(Workspace& workspace);  // by node
  std::vector<Gauge> Gauges(Workspace& workspace);         // of those with a limit of their own
  Positions ToPositions(Node node, Workspace& workspace) const;

  // Moves to the market of a revaluation that has caught up with it. That cannot fail. A clearing
  // gives a statement for each node.
  std::vector<Statement> Adopt(Revaluation& revaluation, const RevaluedCode& revalued);
  // What Limits would give after that, when the code has these balances and this condition.
  std::vector<AccountLimit> LimitsAfter(Revaluation& revaluation, const Amounts& balances,
                                        const CodeCondition& condition);

  void SetJournal(Journal* journal) { setting_.journal = journal; }

  const Market& market() const { return *market_; }
  const AccountTree& tree() const { return tree_; }
  const std::shared_ptr<const Market>& shared_market() const { return market_; }
  const Portfolio& portfolio() const { return portfolio_; }
  const RecentRefusals& refusals() const { return refusals_; }

 private:
  SettlementCode(const SettlementCode& whole, const std::map<AccountId, Wanted>& wanted)
      : market_(whole.market_),
        setting_{.max_open_orders = whole.setting_.max_open_orders},
        tree_(whole.tree_.Excerpt(wanted)),
        portfolio_(whole.portfolio_) {}

  struct Weighed {
    Decision decision;
    LevelSet trade_out;
    ResolvedTerms resolved;
    Item item;
  };

  // Journals a fact and applies it to the tree. Nothing may fail after that.
  template <typename Kind>
  absl::Status Record(Node node, const Kind& fact) {
    if (setting_.journal != nullptr) PLIMSOLL_TRY(Keep(tree_.id(node), fact));
    tree_.Apply(node, fact);
    NoteIfRefusal(node, fact);
    return absl::OkStatus();
  }
  template <typename Kind>
  void NoteIfRefusal(Node node, const Kind& fact) {
    if constexpr (requires { IsRefusal(fact); }) {
      if (IsRefusal(fact)) refusals_.Add({tree_.id(node), fact});
    }
  }
  absl::Status Keep(const AccountId& account, Fact fact) const;

  // For Follow. Each posts the holding as the tree has it now.
  absl::Status PostOrder(Node node, const OrderId& id, Direction direction, Workspace& workspace);
  absl::Status PostTrade(Node node, const TradeId& id, Direction direction, Workspace& workspace);
  absl::Status PostBalance(const std::string& asset, Direction direction);
  absl::Status PostChecked(const absl::StatusOr<Item>& item, HeldAs held_as, Direction direction);
  absl::Status PostTouched(Node node, const Fact& fact, Direction direction, Workspace& workspace);

  void Prefetch(Node node, const Deal& deal) const;
  // Flattened, since GCC drops a call to a function that only prefetches.
  template <typename... Ids>
  [[gnu::flatten, gnu::always_inline]] void PrefetchIds(Node node, const Ids&... ids) const {
    (tree_.ledger(node).Prefetch(ids), ...);
  }
  absl::Status WeighNew(Node node, const Deal& deal, Figures figures, Workspace& workspace,
                        Weighed& out);
  absl::Status Amend(Node node, const Amendment& amendment, const OrderState& order,
                     Figures figures, Workspace& workspace, Weighed& out);
  absl::Status RecordAmendment(Node node, const Amendment& amendment, const Weighed& weighed);
  absl::StatusOr<Item> ReservedBy(Node node, const OrderState& order, Workspace& workspace) const;
  // The limits that an order of this account's must keep, each as its `before`.
  Standings StandingsOf(Node node, Workspace& workspace);
  void Weigh(Node node, const OrderId& amended, Standings& standings, bool only_shrinks,
             Figures figures, Workspace& workspace, Weighed& order);
  bool Barred(Bar bar, bool is_new, Decision& decision) const;

  AccountLimit CodeLimit(const Amounts& balances, const std::string& fault, Workspace& workspace);
  AccountLimit LimitBelow(Node node, const AccountLimit& code) const;
  std::vector<AccountLimit> WithThoseBelow(const AccountLimit& code) const;
  Money OwnLimit(Node node, Money allotment, View view) const;

  absl::Status CheckNamesCode(Node node, std::string_view what) const;
  absl::StatusOr<PricedDeal> PriceNew(Node node, const Deal& deal, HeldAs held_as,
                                      Workspace& workspace, ResolvedTerms& resolved) const;
  absl::StatusOr<PricedDeal> Price(Node node, const Deal& deal, const ResolvedTerms& resolved,
                                   Workspace& workspace) const;
  // What ending a trade pays. `held` is its item, which an agreed payment does not need.
  absl::StatusOr<TradeEndFact> EndingOf(const Termination& termination, const TradeState& trade,
                                        const absl::StatusOr<Item>& held) const;
  absl::Status EndInSums(Node node, const TradeState& trade, const PricedDeal& priced,
                         const Item& held, const TradeEndFact& fact);
  absl::StatusOr<const OrderState*> FindOrder(Node node, const OrderId& id) const;
  // `field` is for the error. `freed` is the gross of what comes off as this goes on.
  absl::StatusOr<Item> Admit(const PricedDeal& priced, Decimal size, Decimal level,
                             std::string_view field, Ticks freed = 0) const;
  // An asset's balance as it is posted, and with `amount` more. A balance is posted whole, so its
  // sums do not depend on the moves that made it.
  absl::StatusOr<std::pair<Item, Item>> Rebalance(const std::string& asset, Decimal amount,
                                                  std::string_view field,
                                                  const Item* leaving = nullptr) const;

  std::shared_ptr<const Market> market_;
  AccountSetting setting_;
  AccountTree tree_;
  Portfolio portfolio_;
  RecentRefusals refusals_;
};

inline std::string DescribeFault(const AccountId& code, const std::string& fault) {
  return fmt::format(
      "account {} is faulty, and is suspended and not settled until that is mended: {}",
      Quote(code.text()), fault);
}

inline Decision Repeat(Decision decision) {
  decision.repeated = true;
  return decision;
}

}  // namespace plimsoll
