#pragma once

#include <limits>
#include <memory>

#include "plimsoll/engine/accounts/call_board.h"
#include "plimsoll/engine/accounts/recent_events.h"
#include "plimsoll/engine/ledger/account_tree.h"
#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/engine/limit/portfolio.h"

// One settlement code, and the commands on it that are not about orders.
//
// A SettlementCode holds the code's facts and its sums. A command gets an AccountHandle on the
// account that it names, decides, records a fact, and posts to the sums. Collateral, trades, an
// account's terms and each intervention have a file of such commands, and limits.h and positions.h
// answer questions. After each change, calls.h brings the code's calls up to date.
namespace plimsoll {

struct CodeSetting {
  Journal* journal = nullptr;
  size_t max_open_orders = std::numeric_limits<size_t>::max();
  Archive* archive = nullptr;
  CallBoard* calls = nullptr;
};

// Says that a code has changed since its calls were last brought up to date.
struct DueReview {
  CallOutcome outcome = CallOutcome::kLapsed;  // A call that has ended meanwhile gets this.
  // If this is set, only the limits at and above this account have changed.
  std::optional<Node> only;
};

// A settlement code's facts, its sums, and the snapshot that the sums are in. While the code is
// faulty its sums stay empty, and commands change only its facts. Not thread-safe.
class SettlementCode {
 public:
  // Every check reads about this many bytes from the start of the object, so they are prefetched.
  static constexpr size_t kBytesOfEveryCheck = 1024;

  // The sums start empty, so a tree that holds anything needs a revaluation before any command.
  SettlementCode(AccountTree tree, std::shared_ptr<const Market> market, CodeSetting setting)
      : market_(std::move(market)),
        setting_(setting),
        tree_(std::move(tree)),
        portfolio_(*market_) {}
  SettlementCode(const SettlementCode&) = default;
  SettlementCode(SettlementCode&&) noexcept = default;
  // Assigning would free the old snapshot before the old sums, whose vectors belong to it.
  SettlementCode& operator=(const SettlementCode&) = delete;
  ~SettlementCode() = default;

  // A copy to try commands on, which journals nothing. It is quick to make however many ids the
  // code has, since it includes only the wanted ones.
  SettlementCode Excerpt(const std::map<AccountId, Wanted>& wanted = {}) const {
    return {*this, wanted};
  }

  // Journals a fact about an account, and applies it. If that fails, nothing has changed. If it
  // succeeds, the caller must not fail afterwards.
  template <typename Kind>
  absl::Status Record(Node node, const Kind& fact) {
    if (setting_.journal != nullptr) PLIMSOLL_TRY(Keep(tree_.id(node), fact));
    tree_.Apply(node, &fact);
    Note(node, fact);
    return absl::OkStatus();
  }
  // Journals and applies an account's terms. It takes no node, since a new account has none yet.
  absl::Status Record(const AccountTerms& terms);

  // These apply what was decided elsewhere, and journal nothing. They leave the sums as they are.
  absl::Status Apply(const AccountId& about, const Fact& fact);
  std::vector<Statement> Apply(const RevaluedCode& revalued, Date as_of) {
    return tree_.Apply(revalued, as_of);
  }

  // Swaps the snapshot and the sums with those of a revaluation. A second call undoes the first.
  void SwapSumsWith(auto& revaluation) { revaluation.SwapWith(market_, portfolio_); }
  // Moves to a snapshot in which all that the code holds is worth just the same.
  void KeepSumsOn(std::shared_ptr<const Market> market) { market_ = std::move(market); }
  void NoteCallsMayChange(CallOutcome outcome, std::optional<Node> only = std::nullopt) {
    due_review_ = {outcome, due_review_ && due_review_->only != only ? std::nullopt : only};
  }
  bool IsReviewDue() const {
    return due_review_ && setting_.calls != nullptr && setting_.calls->is_running();
  }
  std::optional<DueReview> TakeDueReview() { return std::exchange(due_review_, std::nullopt); }

  void SetJournal(Journal* journal) { setting_.journal = journal; }
  void SetArchive(Archive* archive) { setting_.archive = archive; }

  // This invalidates the code's Holdings. It moves more than any one command leaves behind, but few
  // enough not to delay that command.
  void ArchiveSomeClosedOrders() {
    constexpr size_t kMostAtOnce = 4;
    if (setting_.archive != nullptr) tree_.ArchiveLatest(*setting_.archive, kMostAtOnce);
  }
  void ArchiveClosedOrders() {
    if (setting_.archive != nullptr) tree_.ArchiveAll(*setting_.archive);
  }

  // Only for a code that has no journal.
  void Forget(IdsOf kind) { tree_.Forget(kind); }

  const Market& market() const { return *market_; }
  const std::shared_ptr<const Market>& shared_market() const { return market_; }
  const CodeSetting& setting() const { return setting_; }
  const AccountTree& tree() const { return tree_; }
  const Portfolio& portfolio() const { return portfolio_; }
  Portfolio& portfolio() { return portfolio_; }
  const RecentRefusals& refusals() const { return refusals_; }
  const RecentFlaggedFills& flagged_fills() const { return flagged_fills_; }

 private:
  SettlementCode(const SettlementCode& whole, const std::map<AccountId, Wanted>& wanted)
      : market_(whole.market_),
        setting_{.max_open_orders = whole.setting_.max_open_orders},
        tree_(whole.tree_.Excerpt(wanted)),
        portfolio_(whole.portfolio_) {}

  absl::Status Keep(const AccountId& about, Fact fact) const;

  // Notes what a fact that has just been applied means for the monitor and for the calls.
  template <typename Kind>
  void Note(Node node, const Kind& fact) {
    if constexpr (requires { IsRefusal(fact); }) {
      if (IsRefusal(fact)) return refusals_.Add({tree_.id(node), fact});
    }
    if constexpr (std::is_same_v<Kind, TradeFact>) {
      if (fact.flag) flagged_fills_.Add({tree_.id(node), fact});
    }
    if constexpr (std::is_same_v<Kind, InterventionFact>) {
      NoteCallsMayChange(CallOutcome::kClosedByHouse);
    } else if constexpr (std::is_same_v<Kind, TradeFact> || std::is_same_v<Kind, TradeEndFact> ||
                         std::is_same_v<Kind, CollateralFact> ||
                         std::is_same_v<Kind, AccountTerms>) {
      NoteCallsMayChange(CallOutcome::kMet, node);
    }
  }

  std::shared_ptr<const Market> market_;
  CodeSetting setting_;
  std::optional<DueReview> due_review_ = DueReview();
  AccountTree tree_;
  Portfolio portfolio_;
  RecentRefusals refusals_;
  RecentFlaggedFills flagged_fills_;
};

std::string DescribeFault(const AccountId& code, const std::string& fault);

}  // namespace plimsoll
