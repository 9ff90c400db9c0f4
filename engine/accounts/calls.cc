#include "plimsoll/engine/accounts/calls.h"

#include <algorithm>

#include "plimsoll/engine/accounts/limits.h"

namespace plimsoll {
namespace {

Decimal DebtIn(const AccountTree& tree, const std::string& asset) {
  return std::max(Decimal(), -tree.ledger(kCodeNode).Balance(asset));
}

// Finds what has become of one code's calls since they were last looked at.
class CallReview {
 public:
  CallReview(SettlementCode& code, Workspace& workspace, DueReview due)
      : tree_(code.tree()),
        limits_(code, workspace),
        settings_(code.market().definition().calls),
        due_(due),
        now_(code.setting().calls->now()),
        next_number_(tree_.calls().NextNumber()) {}

  CallsFact Run() {
    for (const CallRecord& call : tree_.calls().open) ReviewOpen(call);
    // A faulty code has no limits. So it gets no new margin call, and those that it has stay open.
    if (!tree_.faulty()) {
      CallForMargin(kCodeNode);
      if (!due_.only) {
        for (Node node = 1; node < tree_.size(); ++node) CallForMargin(node);
      } else if (*due_.only != kCodeNode) {
        const Node parent = tree_.terms(*due_.only).parent;
        if (parent != kCodeNode) CallForMargin(parent);
        CallForMargin(*due_.only);
      }
    }
    for (const auto& [asset, balance] : tree_.ledger(kCodeNode).balances()) {
      if (balance < Decimal() && !IsOpen(kCodeNode, asset))
        Make(kCodeNode, asset, -balance, settings_.cash_deadline_seconds);
    }
    return std::move(fact_);
  }

 private:
  Decimal ShortfallOf(Node node) {
    if (node != kCodeNode) return tree_.terms(node).closed ? Decimal() : limits_.Shortfall(node);
    // This may take a pass over the scenarios, so it is found only once.
    if (!shortfall_of_code_) shortfall_of_code_ = limits_.Shortfall(kCodeNode);
    return *shortfall_of_code_;
  }

  void ReviewOpen(const CallRecord& before) {
    const Node node = tree_.Find(before.account).value_or(kCodeNode);
    open_.emplace(node, before.asset);
    const bool stands = before.asset.empty() ? tree_.faulty() || ShortfallOf(node) > Decimal()
                                             : DebtIn(tree_, before.asset) > Decimal();
    const bool falls_overdue = !before.overdue && before.deadline <= now_;
    if (stands && !falls_overdue) return;
    CallRecord& call = fact_.calls.emplace_back(before);
    call.overdue = call.overdue || falls_overdue;
    if (stands) return Restrict(node);
    call.outcome = due_.outcome;
    call.ended_at = now_;
  }

  void Restrict(Node node) {
    if (settings_.when_overdue == WhenOverdue::kNothing) return;
    const Trading wanted = settings_.when_overdue == WhenOverdue::kSuspended
                               ? Trading::kSuspended
                               : Trading::kTradeOutOnly;
    const Trading own = node == kCodeNode ? tree_.restriction() : tree_.terms(node).restriction;
    if (own < wanted && restricted_.insert(node).second)
      fact_.restricted.emplace_back(tree_.id(node), wanted);
  }

  bool IsOpen(Node node, std::string_view asset) const { return open_.contains({node, asset}); }

  void CallForMargin(Node node) {
    const Decimal shortfall = ShortfallOf(node);
    if (shortfall > Decimal() && !IsOpen(node, ""))
      Make(node, "", shortfall, settings_.margin_deadline_seconds);
  }

  void Make(Node node, const std::string& asset, Decimal amount, std::optional<int64_t> seconds) {
    const std::chrono::seconds allowed(seconds.value_or(CallSettings::kUsualDeadlineSeconds));
    fact_.calls.push_back({tree_.id(node), next_number_++, asset, amount, now_, now_ + allowed});
  }

  const AccountTree& tree_;
  CodeLimits limits_;
  const CallSettings& settings_;
  const DueReview due_;
  const UtcTime now_;
  uint64_t next_number_;
  std::optional<Decimal> shortfall_of_code_;
  absl::flat_hash_set<Node> restricted_;
  absl::flat_hash_set<std::pair<Node, std::string_view>> open_;  // These had a call already.
  CallsFact fact_;
};

}  // namespace

void ReviewCalls(SettlementCode& code, Workspace& workspace) {
  const CallsFact fact =
      CallReview(code, workspace, code.TakeDueReview().value_or(DueReview())).Run();
  if (fact.calls.empty()) return;
  CallBoard& board = *code.setting().calls;
  // The command that caused the calls has been recorded, and must not fail now.
  if (!code.Record(kCodeNode, fact).ok()) {
    board.has_missed_calls = true;
    return;
  }
  for (const CallRecord& call : fact.calls) board.Track(code.tree().id(kCodeNode), call);
}

std::vector<CallRecord> CallsOf(const AccountHandle& account, bool with_ended) {
  const AccountTree& tree = account.tree();
  const AccountLevel level = tree.terms(account.node()).level;
  std::vector<CallRecord> calls;
  const auto add = [&](const CallRecord& call) {
    const Node node = tree.Find(call.account).value_or(kCodeNode);
    if (tree.Above(node, level) != account.node()) return;
    Decimal& outstanding = calls.emplace_back(call).outstanding;
    if (call.outcome != CallOutcome::kOpen) return;
    if (!call.asset.empty()) {
      outstanding = DebtIn(tree, call.asset);
    } else {
      outstanding = tree.faulty() ? call.amount : CodeLimits(account).Shortfall(node);
    }
  };
  if (with_ended) std::ranges::for_each(tree.calls().ended, add);
  std::ranges::for_each(tree.calls().open, add);
  return calls;
}

void SortByTime(std::vector<CallRecord>& calls) {
  std::ranges::sort(calls, {}, [](const CallRecord& call) {
    return std::tie(call.time, call.account, call.number);
  });
}

}  // namespace plimsoll
