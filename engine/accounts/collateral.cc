#include "plimsoll/engine/accounts/collateral.h"

#include <algorithm>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const CollateralMove& before, const CollateralMove& now) {
  if (before.asset != now.asset) return "asset";
  return before.amount != now.amount ? "amount" : "";
}

// Returns the name under which the code's ledger keeps the asset. That is the market's own, unless
// new files have respelled an asset that the code holds or that the retried move `before` named.
std::string NameInLedger(const AccountHandle& code, const Asset& asset,
                         const CollateralFact* before) {
  const auto means_it = [&](const std::string& name) {
    if (!EqualsLoosely(name, asset.name)) return false;
    const absl::StatusOr<FoundAsset> held = FindHeldAsset(code.market(), name);
    return held.ok() && held->asset == &asset;
  };
  if (before != nullptr && means_it(before->move.asset)) return before->move.asset;
  if (code.ledger().Balance(asset.name) != Decimal()) return asset.name;
  for (const auto& [name, balance] : code.ledger().balances()) {
    if (balance != Decimal() && means_it(name)) return name;
  }
  return asset.name;
}

// Gives the reason if the move must be refused whatever the limit.
std::optional<Reason> RefusalOf(const AccountHandle& code, const Asset& asset,
                                const CollateralMove& move) {
  const Decimal amount = move.amount;
  if (amount > Decimal() && !asset.is_collateral) return Reason::kNotCollateral;
  if (amount >= Decimal()) return std::nullopt;
  if (code.tree().trading() == Trading::kSuspended) return Reason::kSuspended;
  if (code.tree().trading() == Trading::kTradeOutOnly) return Reason::kTradeOutOnly;
  if (code.ledger().Balance(move.asset) + amount < Decimal()) return Reason::kInsufficientBalance;
  return std::nullopt;
}

absl::Status CheckBondCanMove(const AccountHandle& code, const Asset& asset) {
  if (!asset.maturity) return absl::OkStatus();
  if (*asset.maturity <= code.market().data().as_of)
    return BadInput("asset: {} matured on {}", Quote(asset.name), asset.maturity->ToString());
  // The next clearing pays the missed coupons on what the code then holds.
  const std::optional<Date> since = code.tree().condition().unsettled_since;
  if (!since) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("asset: the code has missed the clearings after {}, so its bonds cannot move "
                  "until it has been through one",
                  since->ToString()));
}

// A faulty code has no sums to post to. A new balance's size is still checked, since one that is
// too large for the sums would keep the code faulty.
absl::Status CheckSizeAlone(const AccountHandle& code, const std::string& asset, Decimal balance,
                            std::string_view field) {
  PLIMSOLL_ASSIGN(const PricedDeal cash, PricedDeal::OfAsset(code.market(), asset));
  return cash.At(balance, {}, field).status();
}

absl::Status DepositWhileFaulty(const AccountHandle& code, CollateralFact& fact) {
  const CollateralMove& move = fact.move;
  const Decimal balance = std::max(Decimal(), code.ledger().Balance(move.asset) + move.amount);
  PLIMSOLL_TRY(CheckSizeAlone(code, move.asset, balance, "amount"));
  fact.accepted = true;
  return code.Record(fact);
}

// The new balance is posted to find the limit, and taken off again unless the move goes ahead.
absl::Status MoveWithinLimit(const AccountHandle& code, CollateralFact& fact) {
  const CollateralMove& move = fact.move;
  PLIMSOLL_ASSIGN(const BalanceChange balance,
                  PlanPayment(code, move.asset, move.amount, "amount"));
  code.portfolio().Replace(balance.before, balance.after, HeldAs::kCollateral);
  fact.accepted = move.amount >= Decimal() || code.CodeLimit() >= Money();
  if (!fact.accepted) fact.reason = Reason::kInsufficientLimit;
  absl::Status recorded = code.Record(fact);
  if (!fact.accepted || !recorded.ok())
    code.portfolio().Replace(balance.after, balance.before, HeldAs::kCollateral);
  return recorded;
}

}  // namespace

absl::StatusOr<Amounts> PlanPostings(const AccountHandle& account, const Amounts& amounts) {
  const AccountHandle code = account.At(kCodeNode);
  Amounts planned;
  for (const auto& [name, amount] : amounts) {
    const absl::StatusOr<const Asset*> asset = FindAsset(code.market(), name);
    // A code is faulty if the market has dropped an asset that it holds, and taking that mends it.
    const bool is_held = code.ledger().Balance(name) != Decimal();
    if (!is_held) PLIMSOLL_TRY(asset.status());
    if (asset.ok()) PLIMSOLL_TRY(CheckBondCanMove(code, **asset));
    const std::string held_as = is_held ? name : NameInLedger(code, **asset, nullptr);
    PLIMSOLL_TRY(CheckNumber(Escape(name), amount));
    AddAmount(held_as, amount, planned);
    const Decimal before = code.ledger().Balance(held_as);
    const Decimal after = before + AmountOf(planned, held_as);
    PLIMSOLL_TRY(CheckNumber(Escape(name), after));
    if (code.tree().faulty() && Abs(after) > Abs(before))
      PLIMSOLL_TRY(CheckSizeAlone(code, held_as, after, Escape(name)));
  }
  return planned;
}

std::vector<PostedAmount> PostedTo(const AccountTree& tree, const Amounts& posted) {
  std::vector<PostedAmount> amounts;
  amounts.reserve(posted.size());
  for (const auto& [asset, amount] : posted)
    amounts.push_back({asset, amount, tree.ledger(kCodeNode).Balance(asset)});
  return amounts;
}

absl::StatusOr<BalanceChange> PlanPayment(const AccountHandle& account, const std::string& asset,
                                          Decimal amount, std::string_view field,
                                          const Item* leaving) {
  const Decimal balance = account.tree().ledger(kCodeNode).Balance(asset);
  PLIMSOLL_TRY(CheckNumber(field, balance + amount));
  PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(account.market(), asset));
  PLIMSOLL_ASSIGN(const Item before, priced.At(balance, {}, field));
  const bool frees_room = leaving != nullptr && leaving->index() == before.index();
  const Ticks freed = GrossOf(before) + (frees_room ? GrossOf(*leaving) : 0);
  PLIMSOLL_ASSIGN(const Item after,
                  account.ItemWithRoom(priced, balance + amount, {}, field, freed));
  return BalanceChange{before, after};
}

absl::StatusOr<CollateralResult> MoveCollateral(const AccountHandle& account, CollateralMove move) {
  const auto result = [&](const CollateralFact& fact, bool repeated) {
    return CollateralResult{fact.accepted,       fact.reason, account.ledger().Balance(move.asset),
                            account.CodeLimit(), repeated,    account.market().version()};
  };
  PLIMSOLL_TRY(account.CheckIsCode("collateral"));
  if (!move.id.empty()) PLIMSOLL_TRY(CheckId("id", move.id.text()));
  const absl::StatusOr<const Asset*> asset = FindAsset(account.market(), move.asset);
  const auto* before = account.ledger().Recall<CollateralFact>(move.id);
  if (asset.ok()) move.asset = NameInLedger(account, **asset, before);
  if (before != nullptr) {
    PLIMSOLL_TRY(CheckRetry(move.id.text(), Difference(before->move, move)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("amount", move.amount));
  PLIMSOLL_TRY(At("asset", asset.status()));
  PLIMSOLL_TRY(CheckBondCanMove(account, **asset));

  CollateralFact fact{move, false, Reason::kWithinLimit, HouseAccount::kOutside};
  if (const std::optional<Reason> refusal = RefusalOf(account, **asset, move)) {
    fact.reason = *refusal;
    PLIMSOLL_TRY(account.Record(fact));
  } else {
    PLIMSOLL_TRY(account.tree().faulty() ? DepositWhileFaulty(account, fact)
                                         : MoveWithinLimit(account, fact));
  }
  return result(fact, false);
}

}  // namespace plimsoll
