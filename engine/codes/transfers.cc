#include "plimsoll/engine/codes/transfers.h"

#include <deque>
#include <limits>

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/handover.h"
#include "plimsoll/engine/accounts/interventions.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/codes/joint_change.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// One code's part in a handover. It counts as heavy, so the code's changes wait from the moment
// that it is enlisted. Its facts can then be read without its lock.
class HeldCode final : public PendingChange {
 public:
  explicit HeldCode(CodeSlot& slot) : PendingChange(slot) {}

  size_t Weight() const override { return std::numeric_limits<size_t>::max(); }
  void CatchUp(CodeLock* /*lock*/) override {}
  void ApplyTo(SettlementCode& code) override {
    for (const auto& [about, fact] : facts) PLIMSOLL_CHECK(code.Apply(about, fact).ok());
    std::swap(code.portfolio(), trial_->portfolio());
    ++slot().changes;
  }

  // Copies the code's sums, and what its facts touch.
  SettlementCode& BeginTrial() {
    std::map<AccountId, Wanted> wanted;
    for (const auto& [about, fact] : facts) AddWanted(about, fact, wanted);
    const std::scoped_lock lock(slot().mutex);
    trial_ = std::make_unique<SettlementCode>(slot().code->Excerpt(wanted));
    return *trial_;
  }
  absl::Status RunTrial(Workspace& workspace) {
    for (const auto& [about, fact] : facts) {
      PLIMSOLL_TRY(
          At("account " + Quote(about.text()), FollowFact(*trial_, about, fact, workspace)));
    }
    return absl::OkStatus();
  }

  std::vector<std::pair<AccountId, Fact>> facts;

 private:
  std::unique_ptr<SettlementCode> trial_;
};

// The receiver's own limit, and those above it, by level.
using LimitsByLevel = std::array<std::optional<Money>, kLevels.size()>;

LimitsByLevel LimitsAbove(const AccountHandle& account) {
  LimitsByLevel limits = {account.CodeLimit()};
  for (const AccountLevel level : {AccountLevel::kBroker, AccountLevel::kSection}) {
    if (const std::optional<Node> above = account.tree().Above(account.node(), level))
      limits[IndexOf(level)] = CodeLimits(account).OwnLimit(*above, View::kWithOrders);
  }
  return limits;
}

// A restricted account takes on no risk, though it may be given collateral.
Reason JudgeReceipt(Trading trading, const MovedHoldings& moved, const LimitsByLevel& before,
                    const LimitsByLevel& after) {
  if (trading != Trading::kOpen && (!moved.trades.empty() || !moved.carried.empty()))
    return trading == Trading::kSuspended ? Reason::kSuspended : Reason::kTradeOutOnly;
  Reason reason = Reason::kWithinLimit;
  for (size_t level = 0; level < after.size(); ++level) {
    if (after[level].value_or(Money()) >= Money()) continue;
    if (after[level] < before[level])
      return level == 0 ? Reason::kInsufficientLimit : Reason::kInsufficientAllotment;
    reason = Reason::kNoWorse;
  }
  return reason;
}

void DescribeSending(const InterventionFact& fact, const AccountTree& after,
                     TransferResult& result) {
  for (const Rebooking& rebooking : fact.accounts) {
    result.trades += rebooking.trades.size();
    result.positions += rebooking.carried.size();
    result.cancelled_orders += rebooking.cancelled_orders.size();
  }
  result.posted = PostedTo(after, fact.posted);
}

absl::StatusOr<Route> RequireReceiver(const BookParts& book, const AccountId& to) {
  PLIMSOLL_TRY(CheckId("to", to.text()));
  const absl::StatusOr<Route> route = RequireAccount(book, to);
  const absl::Status status =
      route.ok() ? route->Read([](const AccountHandle& found) { return found.CheckOpen(); })
                 : route.status();
  if (!absl::IsNotFound(status)) return route.ok() && status.ok() ? route : status;
  return absl::NotFoundError(fmt::format("to: {} is not open", Quote(to.text())));
}

// One handover, or one half of it. The caller holds the structure lock.
class HandoverRun {
 public:
  // A route with no slot stands for a side that is not in this book, or for no receiver at all.
  HandoverRun(BookParts& book, Route sender, Route receiver)
      : book_(book), market_(book.market.Get()), sender_(sender), receiver_(receiver) {
    if (sender.slot != nullptr) codes_.emplace_back(*sender.slot);
    if (receiver.slot != nullptr && receiver.slot != sender.slot)
      codes_.emplace_back(*receiver.slot);
    std::vector<PendingChange*> parts;
    parts.reserve(codes_.size());
    for (HeldCode& code : codes_) parts.push_back(&code);
    joint_.Enlist(std::move(parts));
  }

  absl::Status PlanSending(const Handover& command) {
    const AccountHandle sender = HandleOf(sender_);
    PLIMSOLL_ASSIGN(
        PlannedSending planned,
        std::visit([&](const auto& kind) { return plimsoll::PlanSending(sender, kind); }, command));
    moved = std::move(planned.moved);
    codes_.front().facts.emplace_back(sender.tree().id(sender_.node), std::move(planned.fact));
    return absl::OkStatus();
  }

  absl::Status PlanReceipt() {
    const AccountHandle receiver = HandleOf(receiver_);
    PLIMSOLL_ASSIGN(InterventionFact fact, plimsoll::PlanReceipt(receiver, moved));
    result.renamed = fact.renamed;
    if (sender_.slot != nullptr) {
      fact.command = SendersFact().command;
      SendersFact().renamed = fact.renamed;
    }
    codes_.back().facts.emplace_back(receiver.tree().id(receiver_.node), std::move(fact));
    return absl::OkStatus();
  }

  // Applies the facts to copies of the codes, and finds the result.
  absl::Status Try(bool force) {
    SettlementCode& first = codes_.front().BeginTrial();
    SettlementCode& last = codes_.size() > 1 ? codes_.back().BeginTrial() : first;
    const AccountHandle sender(first, sender_.node, *workspace_);
    const AccountHandle receiver(last, receiver_.node, *workspace_);
    const AccountLimit sender_before = CodeLimits(sender).Of(sender_.node);
    const AccountLimit receiver_before = CodeLimits(receiver).Of(receiver_.node);
    const LimitsByLevel bounds_before = LimitsAbove(receiver);
    for (HeldCode& code : codes_) PLIMSOLL_TRY(code.RunTrial(*workspace_));
    result.reason = Reason::kWithinLimit;
    if (receiver_.slot != nullptr) {
      result.receiver = {receiver_before, CodeLimits(receiver).Of(receiver_.node)};
      result.reason = JudgeReceipt(last.tree().TradingOf(receiver_.node), moved, bounds_before,
                                   LimitsAbove(receiver));
    }
    const bool passes = result.reason == Reason::kWithinLimit || result.reason == Reason::kNoWorse;
    result.accepted = passes || force;
    result.forced = !passes && force;
    if (sender_.slot == nullptr) return absl::OkStatus();
    SendersFact().forced = result.forced;
    result.sender = {sender_before, CodeLimits(sender).Of(sender_.node)};
    DescribeSending(SendersFact(), first.tree(), result);
    return absl::OkStatus();
  }

  absl::Status Commit() {
    BookChange change;
    for (const HeldCode& code : codes_) change.codes.push_back({code.slot().id, code.facts});
    PLIMSOLL_TRY(book_.Keep(change));
    joint_.Commit();
    joint_.Finish();
    for (const HeldCode& code : codes_) code.slot().ReviewCalls();
    return absl::OkStatus();
  }

  MovedHoldings moved;
  TransferResult result;

 private:
  AccountHandle HandleOf(Route route) const { return {*route.slot->code, route.node, *workspace_}; }
  InterventionFact& SendersFact() {
    return std::get<InterventionFact>(codes_.front().facts.front().second);
  }

  BookParts& book_;
  const std::shared_ptr<const Market> market_;
  const Market::WorkspaceLease workspace_ = market_->LeaseWorkspace();
  const Route sender_;
  const Route receiver_;
  std::deque<HeldCode> codes_;
  JointChange joint_;
};

// The fields that a transfer and a close-out share.
struct HandoverTerms {
  explicit HandoverTerms(const Handover& command) {
    std::visit(
        [this](const auto& kind) {
          intervention = kind;
          to = kind.to;
          dry_run = kind.dry_run;
          force = kind.force;
        },
        command);
  }

  Intervention intervention;
  AccountId to;
  bool dry_run = false;
  bool force = false;
};

// Gives the answer if the command is a retry. A dry run needs no id.
absl::StatusOr<std::optional<TransferResult>> AnswerRetry(Route sender,
                                                          const HandoverTerms& terms) {
  if (terms.to == AccountOf(terms.intervention)) return BadInput("to: is the account itself");
  return sender.Read(
      [&](const AccountHandle& account) -> absl::StatusOr<std::optional<TransferResult>> {
        const InterventionFact* before = nullptr;
        if (!terms.dry_run || !IdOf(terms.intervention).empty()) {
          PLIMSOLL_ASSIGN(before, FindRetry(account, terms.intervention));
        }
        if (before == nullptr) {
          PLIMSOLL_TRY(account.CheckOpen());
          return std::nullopt;
        }
        const AccountLimit now = CodeLimits(account).Of(account.node());
        TransferResult result{.accepted = true,
                              .forced = before->forced,
                              .sender = {now, now},
                              .renamed = before->renamed,
                              .repeated = true};
        DescribeSending(*before, account.tree(), result);
        return result;
      });
}

// Holdings that another book has described have come through a caller's hands.
absl::Status CheckMoved(const MovedHoldings& moved, const Market& market) {
  if (moved.market_version != market.version())
    return absl::UnavailableError("the two shards are on different markets; ask again");
  for (const TradeFact& trade : moved.trades) {
    const ResolvedTerms& terms = trade.resolved;
    Deal deal = trade.deal;
    deal.convention.clear();
    PLIMSOLL_TRY(Validate(deal));
    for (const Decimal number :
         {terms.notional, terms.level, terms.settled_margin.value_or(Decimal())})
      PLIMSOLL_TRY(CheckNumber("trades", number));
    if (!terms.start.IsSupported() || !terms.end.IsSupported() || !trade.order.empty() ||
        terms.calendar_changes_seen > market.data().former_calendars.size())
      return BadInput("trades: have terms that no book gives");
  }
  for (const auto& [instrument, position] : moved.carried) {
    PLIMSOLL_TRY(CheckPriceOrQuantity("positions", position.quantity));
    PLIMSOLL_TRY(CheckPriceOrQuantity("positions", position.average_price));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TransferResult> HandOver(BookParts& book, const Handover& command) {
  const HandoverTerms terms(command);
  const auto structure = book.LockStructure();
  PLIMSOLL_ASSIGN(const Route sender, RequireAccount(book, AccountOf(terms.intervention)));
  PLIMSOLL_ASSIGN(std::optional<TransferResult> repeated, AnswerRetry(sender, terms));
  if (repeated) return *std::move(repeated);
  Route receiver;
  if (!terms.to.empty() || std::holds_alternative<Transfer>(command)) {
    PLIMSOLL_ASSIGN(receiver, RequireReceiver(book, terms.to));
  }
  HandoverRun run(book, sender, receiver);
  // A command on either code may have come in before the two were held.
  PLIMSOLL_TRY(AnswerRetry(sender, terms).status());
  if (receiver.slot != nullptr) PLIMSOLL_TRY(RequireReceiver(book, terms.to).status());
  PLIMSOLL_TRY(run.PlanSending(command));
  if (receiver.slot != nullptr) PLIMSOLL_TRY(run.PlanReceipt());
  PLIMSOLL_TRY(run.Try(terms.force));
  if (run.result.accepted && !terms.dry_run) PLIMSOLL_TRY(run.Commit());
  return std::move(run.result);
}

absl::StatusOr<TrialOfSending> TrySending(BookParts& book, const Handover& command) {
  const HandoverTerms terms(command);
  const auto structure = book.LockStructure();
  PLIMSOLL_ASSIGN(const Route sender, RequireAccount(book, AccountOf(terms.intervention)));
  PLIMSOLL_ASSIGN(std::optional<TransferResult> repeated, AnswerRetry(sender, terms));
  if (repeated) return TrialOfSending{*std::move(repeated)};
  HandoverRun run(book, sender, {});
  PLIMSOLL_TRY(run.PlanSending(command));
  PLIMSOLL_TRY(run.Try(terms.force));
  return TrialOfSending{std::move(run.result), std::move(run.moved)};
}

absl::StatusOr<TransferResult> TryReceiving(BookParts& book, const AccountId& to,
                                            const MovedHoldings& moved, bool force) {
  const auto structure = book.LockStructure();
  PLIMSOLL_ASSIGN(const Route receiver, RequireReceiver(book, to));
  PLIMSOLL_TRY(At("holdings", CheckMoved(moved, *book.market.Get())));
  HandoverRun run(book, {}, receiver);
  run.moved = moved;
  PLIMSOLL_TRY(run.PlanReceipt());
  PLIMSOLL_TRY(run.Try(force));
  return std::move(run.result);
}

}  // namespace plimsoll
