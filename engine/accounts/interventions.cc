#include "plimsoll/engine/accounts/interventions.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestReason = 500;

// Each entry is a field's name, and whether it differs.
std::string_view FirstOf(std::initializer_list<std::pair<std::string_view, bool>> fields) {
  for (const auto& [name, differs] : fields) {
    if (differs) return name;
  }
  return "";
}

// `dry_run` and `force` are left out, since they do not change what a command does once it is done.
std::string_view Compare(const Adjustment& a, const Adjustment& b) {
  return FirstOf({{"amounts", a.amounts != b.amounts}, {"reason", a.reason != b.reason}});
}

std::string_view Compare(const Correction& a, const Correction& b) {
  return FirstOf({{"trade_id", a.trade != b.trade},
                  {"notional", a.notional != b.notional},
                  {"price", a.price != b.price}});
}

std::string_view Compare(const Transfer& a, const Transfer& b) {
  return FirstOf({{"to", a.to != b.to},
                  {"all_trades", a.all_trades != b.all_trades},
                  {"trade_ids", a.trades != b.trades},
                  {"positions", a.positions != b.positions},
                  {"all_collateral", a.all_collateral != b.all_collateral},
                  {"collateral", a.collateral != b.collateral}});
}

std::string_view Compare(const CloseOut& a, const CloseOut& b) {
  return FirstOf({{"to", a.to != b.to},
                  {"prices", a.prices != b.prices},
                  {"payments", a.payments != b.payments}});
}

std::string_view Compare(const AccountClosure& /*a*/, const AccountClosure& /*b*/) { return ""; }

std::string_view Compare(const MassCancellation& a, const MassCancellation& b) {
  return FirstOf(
      {{"instrument", a.instrument != b.instrument}, {"session", a.session != b.session}});
}

absl::Status CheckReason(const std::string& reason) {
  if (Trim(reason).empty()) return BadInput("reason: is missing, and the audit needs it");
  if (reason.size() > kLongestReason)
    return BadInput("reason: is longer than {} bytes", kLongestReason);
  return IsPrintable(reason) ? absl::OkStatus() : BadInput("reason: has a control character");
}

// Names one thing that the account holds.
std::string ExampleHeldIn(const Ledger& ledger) {
  if (!ledger.balances().empty()) {
    const auto& [asset, balance] = *ledger.balances().begin();
    return fmt::format("a balance of {} {}", balance.ToString(), asset);
  }
  if (!ledger.state().positions.empty()) {
    const auto& [instrument, position] = *ledger.state().positions.begin();
    return fmt::format(
        "{} in {}",
        position.now.quantity != Decimal() ? "a position" : "trades that the next clearing settles",
        Quote(instrument));
  }
  return ledger.held_trades() > 0 ? "trades" : "open orders";
}

}  // namespace

std::string_view FirstDifference(const Intervention& before, const Intervention& now) {
  return std::visit(
      [&]<typename Kind>(const Kind& first) -> std::string_view {
        const auto* same_kind = std::get_if<Kind>(&now);
        return same_kind != nullptr ? Compare(first, *same_kind) : "id";
      },
      before);
}

absl::StatusOr<const InterventionFact*> FindRetry(const AccountHandle& account,
                                                  const Intervention& command) {
  const RequestId& id = IdOf(command);
  PLIMSOLL_TRY(CheckId("id", id.text()));
  const auto* before = account.ledger().Recall<InterventionFact>(id);
  if (before != nullptr)
    PLIMSOLL_TRY(CheckRetry(id.text(), FirstDifference(before->command, command)));
  return before;
}

PostingResult ResultOfPosting(const AccountHandle& account, const InterventionFact& fact,
                              bool repeated) {
  return {PostedTo(account.tree(), fact.posted), account.CodeLimit(),
          CodeLimits(account).InMarginCall(), repeated, account.market().version()};
}

absl::StatusOr<PostingResult> AdjustBalances(const AccountHandle& code,
                                             const Adjustment& adjustment) {
  PLIMSOLL_TRY(code.CheckIsCode("an adjustment"));
  PLIMSOLL_ASSIGN(const InterventionFact* before, FindRetry(code, adjustment));
  if (before != nullptr) return ResultOfPosting(code, *before, true);
  PLIMSOLL_TRY(CheckReason(adjustment.reason));
  const absl::StatusOr<Amounts> posted = PlanPostings(code, adjustment.amounts);
  PLIMSOLL_TRY(At("amounts", posted.status()));
  if (posted->empty()) return BadInput("amounts: must have one that is not zero");
  const InterventionFact fact{adjustment, {}, *posted, HouseAccount::kAdjustments};
  PLIMSOLL_TRY(RecordAndRepost(code, fact, "amounts"));
  return ResultOfPosting(code, fact, false);
}

absl::StatusOr<bool> CloseAccount(const AccountHandle& account, const AccountClosure& closure) {
  PLIMSOLL_ASSIGN(const InterventionFact* before, FindRetry(account, closure));
  if (before != nullptr) return false;
  PLIMSOLL_TRY(account.CheckOpen());
  const AccountTree& tree = account.tree();
  InterventionFact fact{closure};
  for (const Node node : tree.AtOrBelow(account.node())) {
    if (!tree.ledger(node).HoldsNothing()) {
      return absl::FailedPreconditionError(fmt::format("account: {} still holds {}",
                                                       Quote(tree.id(node).text()),
                                                       ExampleHeldIn(tree.ledger(node))));
    }
    if (!tree.terms(node).closed)
      fact.accounts.push_back({.account = tree.id(node), .closes = true});
  }
  PLIMSOLL_TRY(account.Record(fact));
  return true;
}

}  // namespace plimsoll
