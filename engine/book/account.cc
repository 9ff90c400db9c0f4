// An account's terms, collateral and trades. Its orders are in account_orders.cc.

#include "plimsoll/engine/book/account.h"

#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const CollateralMove& before, const CollateralMove& now) {
  if (before.asset != now.asset) return "asset";
  return before.amount != now.amount ? "amount" : "";
}

std::string_view Difference(const TradeFact& before, const Trade& now) {
  return before.order.empty() ? FirstDifference(before.deal, now.deal) : "order_id";
}

std::string_view Difference(const TradeFact& before, const Fill& now) {
  if (before.order != now.order) return "order_id";
  if (before.resolved.notional != now.notional) return "notional";
  return before.fill_price != now.price ? "price" : "";
}

TradeNote NoteOnRetry(const TradeState& trade) {
  if (trade.held) return {};
  return {
      .ended = true,
      .warning = FormOf(trade.booked.deal).nets_into_position
                     ? "the trade has ended, or a clearing has netted it; it is not booked again"
                     : "the trade has ended, and is not booked again"};
}

}  // namespace

absl::Status SettlementCode::Keep(const AccountId& account, Fact fact) const {
  BookChange change;
  change.codes.push_back({tree_.id(kCodeNode)});
  change.codes.back().facts.emplace_back(account, std::move(fact));
  return setting_.journal->Keep(change);
}

absl::Status SettlementCode::CheckNamesCode(Node node, std::string_view what) const {
  if (node == kCodeNode) return absl::OkStatus();
  return BadInput("account: {} is a {}, which holds only listed deals; {} goes to its code, {}",
                  Quote(tree_.id(node).text()), NameOf(tree_.terms(node).level), what,
                  Quote(tree_.id(kCodeNode).text()));
}

absl::StatusOr<PricedDeal> SettlementCode::PriceNew(Node node, const Deal& deal, HeldAs held_as,
                                                    Workspace& workspace,
                                                    ResolvedTerms& resolved) const {
  if (node != kCodeNode && deal.product && !FormOf(deal).nets_into_position)
    return CheckNamesCode(node, NameOf(*deal.product));
  return PricedDeal::OfNew(*market_, tree_.terms(node).subaccount, deal, held_as, workspace,
                           resolved);
}

absl::StatusOr<PricedDeal> SettlementCode::Price(Node node, const Deal& deal,
                                                 const ResolvedTerms& resolved,
                                                 Workspace& workspace) const {
  return PricedDeal::Of(*market_, tree_.terms(node).subaccount, deal, resolved, workspace);
}

absl::StatusOr<Item> SettlementCode::Admit(const PricedDeal& priced, Decimal size, Decimal level,
                                           std::string_view field, Ticks freed) const {
  absl::StatusOr<Item> item = priced.At(size, level, field);
  if (item.ok() && !portfolio_.HasRoomFor(*item, freed)) item = At(field, TooLarge());
  return item;
}

absl::StatusOr<std::pair<Item, Item>> SettlementCode::Rebalance(const std::string& asset,
                                                                Decimal amount,
                                                                std::string_view field,
                                                                const Item* leaving) const {
  const Decimal balance = tree_.ledger(kCodeNode).Balance(asset);
  PLIMSOLL_TRY(CheckNumber(field, balance + amount));
  PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(*market_, asset));
  PLIMSOLL_ASSIGN(const Item held, priced.At(balance, {}, field));
  const Ticks freed =
      leaving != nullptr && leaving->index() == held.index() ? GrossOf(*leaving) : 0;
  PLIMSOLL_ASSIGN(const Item wanted,
                  Admit(priced, balance + amount, {}, field, freed + GrossOf(held)));
  return std::pair(held, wanted);
}

absl::StatusOr<bool> SettlementCode::Define(const AccountTerms& terms, Workspace& workspace) {
  const std::optional<Node> known = tree_.Find(terms.account);
  if (known && tree_.TermsOf(*known) == terms) return false;
  std::optional<PortfolioRevaluation> again;
  if (known && tree_.terms(*known).subaccount.price_advantage != terms.price_advantage &&
      !tree_.faulty()) {
    // It changes what the section's positions and orders add, so they are posted afresh.
    Holdings holdings = tree_.ToHoldings();
    holdings.accounts[*known].subaccount.price_advantage = terms.price_advantage;
    RevaluationReport report;
    again.emplace(*market_, market_.get(), Occasion::kRestore);
    again->PutTrades(holdings.accounts, workspace, report);
    again->PutBalances(holdings.balances, report);
    again->PutOrders(holdings.accounts, workspace, report);
    PLIMSOLL_TRY(report.faults.ToStatus());
  }
  if (setting_.journal != nullptr) PLIMSOLL_TRY(Keep(terms.account, terms));
  if (again) again->SwapWith(portfolio_);
  tree_.Define(terms);
  return true;
}

absl::StatusOr<CollateralResult> SettlementCode::MoveCollateral(Node node, CollateralMove move,
                                                                Workspace& workspace) {
  const Ledger& ledger = tree_.ledger(kCodeNode);
  const auto result = [&](const CollateralFact& fact, bool repeated) {
    return CollateralResult{
        fact.accepted, fact.reason,       ledger.Balance(move.asset), portfolio_.Limit(workspace),
        repeated,      market_->version()};
  };
  PLIMSOLL_TRY(CheckNamesCode(node, "collateral"));
  if (!move.id.empty()) PLIMSOLL_TRY(CheckId("id", move.id.text()));
  const absl::StatusOr<const Asset*> asset = FindAsset(*market_, move.asset);
  if (asset.ok()) move.asset = (*asset)->name;  // in its own case
  if (const CollateralFact* before = ledger.FindMove(move.id)) {
    PLIMSOLL_TRY(CheckRetry(move.id.text(), Difference(before->move, move)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("amount", move.amount));
  PLIMSOLL_TRY(At("asset", asset.status()));

  CollateralFact fact{move, false, Reason::kWithinLimit, HouseAccount::kOutside};
  if (move.amount > Decimal() && !(*asset)->is_collateral) {
    fact.reason = Reason::kNotCollateral;
  } else if (move.amount < Decimal() && tree_.trading() != Trading::kOpen) {
    fact.reason =
        tree_.trading() == Trading::kSuspended ? Reason::kSuspended : Reason::kTradeOutOnly;
  } else if (move.amount < Decimal() && ledger.Balance(move.asset) + move.amount < Decimal()) {
    fact.reason = Reason::kInsufficientBalance;
  } else if (tree_.faulty()) {
    // A deposit too large for the sums would keep the code faulty, and could not be withdrawn.
    PLIMSOLL_ASSIGN(const PricedDeal cash, PricedDeal::OfAsset(*market_, move.asset));
    const Decimal balance = std::max(Decimal(), ledger.Balance(move.asset) + move.amount);
    PLIMSOLL_TRY(cash.At(balance, {}, "amount").status());
    fact.accepted = true;
  } else {
    PLIMSOLL_ASSIGN(const auto balances, Rebalance(move.asset, move.amount, "amount"));
    const auto& [held, wanted] = balances;
    portfolio_.Replace(held, wanted, HeldAs::kCollateral);
    fact.accepted = move.amount >= Decimal() || portfolio_.Limit(workspace) >= Money();
    if (!fact.accepted) fact.reason = Reason::kInsufficientLimit;
    const absl::Status recorded = Record(node, fact);
    if (!fact.accepted || !recorded.ok()) portfolio_.Replace(wanted, held, HeldAs::kCollateral);
    PLIMSOLL_TRY(recorded);
    return result(fact, false);
  }
  PLIMSOLL_TRY(Record(node, fact));
  return result(fact, false);
}

absl::StatusOr<SettlementCode::Booked> SettlementCode::BookTrade(Node node, const Trade& trade,
                                                                 Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", trade.id.text()));
  if (const TradeState* before = tree_.ledger(node).Find(trade.id)) {
    PLIMSOLL_TRY(CheckRetry(trade.id.text(), Difference(before->booked, trade)));
    return Booked{before->npv, true, NoteOnRetry(*before)};
  }
  ResolvedTerms resolved;
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  PriceNew(node, trade.deal, HeldAs::kTrade, workspace, resolved));
  PLIMSOLL_ASSIGN(const Item item,
                  Admit(priced, resolved.notional, resolved.level, FormOf(trade.deal).size.name));
  const Money npv = ToMoney(NpvOf(item));
  PLIMSOLL_TRY(Record(node, TradeFact{trade.id, trade.deal, resolved, npv}));
  if (!tree_.faulty()) portfolio_.Post(item, HeldAs::kTrade, Direction::kOn);
  return Booked{
      npv, false, {.warning = priced.BookingWarning(market_->data(), trade.deal, resolved)}};
}

absl::StatusOr<SettlementCode::Booked> SettlementCode::FillOrder(Node node, const Fill& fill,
                                                                 Workspace& workspace) {
  PrefetchIds(node, fill.order, fill.id);
  portfolio_.Prefetch();
  PLIMSOLL_TRY(CheckId("id", fill.id.text()));
  if (const TradeState* before = tree_.ledger(node).Find(fill.id)) {
    PLIMSOLL_TRY(CheckRetry(fill.id.text(), Difference(before->booked, fill)));
    return Booked{before->npv, true, NoteOnRetry(*before)};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(node, fill.order));
  const Deal& deal = order->placed.deal;
  PLIMSOLL_TRY(CheckFill(*market_, deal, order->resolved));
  // The order's terms say what was owed when it was accepted, so a late fill owes all of that.
  PLIMSOLL_ASSIGN(const ResolvedTerms resolved,
                  AmendedTerms(FormOf(deal), deal, order->Terms(), fill.notional, fill.price));
  PLIMSOLL_ASSIGN(const PricedDeal priced, Price(node, deal, resolved, workspace));

  // A fill that comes late or exceeds its order is booked whole, and releases only what is open.
  const Decimal open = order->OpenNotional();
  const Decimal left = std::max(open - fill.notional, Decimal());
  PLIMSOLL_ASSIGN(const Item reserved, priced.At(open, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const Item rest, priced.At(left, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const Item traded, Admit(priced, resolved.notional, resolved.level, "notional",
                                           GrossOf(reserved) - GrossOf(rest)));
  const Money npv = ToMoney(NpvOf(traded));
  PLIMSOLL_TRY(Record(node, TradeFact{fill.id, deal, resolved, npv, fill.order, fill.price}));
  if (open > Decimal()) portfolio_.Post(reserved, HeldAs::kOrder, Direction::kOff);
  if (left > Decimal()) portfolio_.Post(rest, HeldAs::kOrder, Direction::kOn);
  if (!tree_.faulty()) portfolio_.Post(traded, HeldAs::kTrade, Direction::kOn);
  return Booked{npv};
}

}  // namespace plimsoll
