// An account's terms, collateral and trades. Its orders are in account_orders.cc.

#include "plimsoll/engine/book/account.h"

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/markets/otc/unknown_holidays.h"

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

bool IsCollateral(const MarketData& market, const std::string& asset) {
  const auto currency = std::ranges::find(market.currencies, asset, &Currency::name);
  return currency == market.currencies.end() || currency->collateral;
}

TradeNote NoteOnRetry(const TradeState& trade) {
  if (trade.held) return {};
  return {
      .ended = true,
      .warning = IsListed(trade.booked.deal)
                     ? "the trade has ended, or a clearing has netted it; it is not booked again"
                     : "the trade has ended, and is not booked again"};
}

TradeNote NoteOnBooking(const Tradable& tradable, Date as_of) {
  if (const Contract* contract = tradable.contract()) {
    if (!contract->settled) return {};
    return {.warning = fmt::format("{} has expired, so the trade is settled on its final terms",
                                   contract->name)};
  }
  const FlowDates dates = tradable.flow_dates();
  if (dates.last_settled != as_of && dates.first_owed) return {};
  return {.warning = fmt::format(
              "{}; give unsettled_from for flows that are still owed",
              !dates.first_owed
                  ? "nothing is left to pay, since its flows up to today are taken as settled"
                  : "a flow of today is taken as settled")};
}

TradeNote WithWarning(TradeNote note, const std::string& warning) {
  if (!warning.empty()) note.warning += (note.warning.empty() ? "" : "; ") + warning;
  return note;
}

// A late fill must not become a position in a new instrument that has taken the old one's name.
absl::Status CheckNotRelisted(const MarketData& market, const Deal& deal,
                              const ResolvedTerms& order) {
  if (!IsListed(deal)) return absl::OkStatus();
  const auto old = market.relisted.find(deal.instrument);
  if (old == market.relisted.end() || order.end > old->second) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("order_id: is in the {} that expired on {}, whose name has been listed anew; "
                  "book what it owes as a payment",
                  Quote(deal.instrument), old->second.ToString()));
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

absl::StatusOr<Tradable> SettlementCode::PriceNew(Node node, const Deal& deal, DealRole role,
                                                  Workspace& workspace,
                                                  ResolvedTerms& resolved) const {
  if (IsListed(deal)) {
    return Tradable::OfNew(*market_, tree_.terms(node).subaccount, deal, role, workspace, resolved);
  }
  if (deal.product) PLIMSOLL_TRY(CheckNamesCode(node, NameOf(*deal.product)));
  return Tradable::OfNew(*market_, {}, deal, role, workspace, resolved);
}

absl::StatusOr<Tradable> SettlementCode::Price(Node node, const Deal& deal,
                                               const ResolvedTerms& resolved,
                                               Workspace& workspace) const {
  return Tradable::Of(*market_, tree_.terms(node).subaccount, deal, resolved, workspace);
}

absl::StatusOr<Item> SettlementCode::Admit(const Tradable& tradable, Decimal size, Decimal level,
                                           std::string_view field, Ticks freed) const {
  absl::StatusOr<Item> item = tradable.At(size, level, field);
  if (item.ok() && !portfolio_.HasRoomFor(*item, freed)) item = At(field, TooLarge());
  return item;
}

absl::StatusOr<std::pair<Item, Item>> SettlementCode::Rebalance(const std::string& asset,
                                                                Decimal amount,
                                                                std::string_view field,
                                                                Ticks freed) const {
  const Decimal balance = tree_.ledger(kCodeNode).Balance(asset);
  PLIMSOLL_TRY(CheckNumber(field, balance + amount));
  PLIMSOLL_ASSIGN(const Tradable tradable, Tradable::OfAsset(*market_, asset));
  PLIMSOLL_ASSIGN(const Item held, tradable.At(balance, {}, field));
  PLIMSOLL_ASSIGN(const Item wanted,
                  Admit(tradable, balance + amount, {}, field, freed + GrossOf(held)));
  return std::pair(held, wanted);
}

absl::StatusOr<bool> SettlementCode::Define(const AccountTerms& terms, Workspace& workspace) {
  const std::optional<Node> known = tree_.Find(terms.account);
  if (known && tree_.TermsOf(*known) == terms) return false;
  std::optional<ExchangeRevaluation> again;
  if (known && tree_.terms(*known).subaccount.price_advantage != terms.price_advantage &&
      !tree_.faulty()) {
    // It changes what the section's positions and orders add, so they are posted afresh.
    Holdings holdings = tree_.ToHoldings();
    holdings.accounts[*known].subaccount.price_advantage = terms.price_advantage;
    RevaluationFaults faults;
    again.emplace(*market_, Occasion::kRestore).PutTrades(holdings.accounts, workspace, faults);
    again->PutOrders(holdings.accounts, workspace, faults);
    PLIMSOLL_TRY(faults.ToStatus());
  }
  if (setting_.journal != nullptr) PLIMSOLL_TRY(Keep(terms.account, terms));
  if (again) portfolio_.exchange().listed = std::move(again->sums().listed);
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
  const absl::StatusOr<std::string> asset = FindAsset(market_->data(), move.asset);
  if (asset.ok()) move.asset = *asset;  // in its own case
  if (const CollateralFact* before = ledger.FindMove(move.id)) {
    PLIMSOLL_TRY(CheckRetry(move.id.text(), Difference(before->move, move)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("amount", move.amount));
  PLIMSOLL_TRY(At("asset", asset.status()));

  CollateralFact fact{move, false, Reason::kWithinLimit, HouseAccount::kOutside};
  if (move.amount > Decimal() && !IsCollateral(market_->data(), move.asset)) {
    fact.reason = Reason::kNotCollateral;
  } else if (move.amount < Decimal() && tree_.trading() != Trading::kOpen) {
    fact.reason =
        tree_.trading() == Trading::kSuspended ? Reason::kSuspended : Reason::kTradeOutOnly;
  } else if (move.amount < Decimal() && ledger.Balance(move.asset) + move.amount < Decimal()) {
    fact.reason = Reason::kInsufficientBalance;
  } else if (tree_.faulty()) {
    // A deposit too large for the sums would keep the code faulty, and could not be withdrawn.
    PLIMSOLL_ASSIGN(const Tradable cash, Tradable::OfAsset(*market_, move.asset));
    const Decimal balance = std::max(Decimal(), ledger.Balance(move.asset) + move.amount);
    PLIMSOLL_TRY(cash.At(balance, {}, "amount").status());
    fact.accepted = true;
  } else {
    PLIMSOLL_ASSIGN(const auto balances, Rebalance(move.asset, move.amount, "amount"));
    const auto& [held, wanted] = balances;
    portfolio_.Replace(held, wanted, Holding::kCollateral);
    fact.accepted = move.amount >= Decimal() || portfolio_.Limit(workspace) >= Money();
    if (!fact.accepted) fact.reason = Reason::kInsufficientLimit;
    const absl::Status recorded = Record(node, fact);
    if (!fact.accepted || !recorded.ok()) portfolio_.Replace(wanted, held, Holding::kCollateral);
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
  PLIMSOLL_ASSIGN(const Tradable tradable,
                  PriceNew(node, trade.deal, DealRole::kTrade, workspace, resolved));
  PLIMSOLL_ASSIGN(const Item item,
                  Admit(tradable, resolved.notional, resolved.level, SizeField(trade.deal)));
  const Money npv = ToMoney(NpvOf(item));
  PLIMSOLL_TRY(Record(node, TradeFact{trade.id, trade.deal, resolved, npv}));
  if (!tree_.faulty()) portfolio_.Post(item, Holding::kTrade, Direction::kOn);
  return Booked{npv, false,
                WithWarning(NoteOnBooking(tradable, market_->data().as_of),
                            WarningOfUnknownHolidays(market_->data(), trade.deal, resolved))};
}

absl::StatusOr<SettlementCode::Booked> SettlementCode::FillOrder(Node node, const Fill& fill,
                                                                 Workspace& workspace) {
  PrefetchIds(node, fill.order, fill.id);
  portfolio_.over_the_counter().Prefetch();
  PLIMSOLL_TRY(CheckId("id", fill.id.text()));
  if (const TradeState* before = tree_.ledger(node).Find(fill.id)) {
    PLIMSOLL_TRY(CheckRetry(fill.id.text(), Difference(before->booked, fill)));
    return Booked{before->npv, true, NoteOnRetry(*before)};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(node, fill.order));
  const Deal& deal = order->placed.deal;
  PLIMSOLL_TRY(CheckNotRelisted(market_->data(), deal, order->resolved));
  // The order's terms say what was owed when it was accepted, so a late fill owes all of that.
  PLIMSOLL_ASSIGN(const ResolvedTerms resolved,
                  AmendedTerms(deal, order->Terms(), fill.notional, fill.price));
  PLIMSOLL_ASSIGN(const Tradable tradable, Price(node, deal, resolved, workspace));

  // A fill that comes late or exceeds its order is booked whole, and releases only what is open.
  const Decimal open = order->OpenNotional();
  const Decimal left = std::max(open - fill.notional, Decimal());
  PLIMSOLL_ASSIGN(const Item reserved, tradable.At(open, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const Item rest, tradable.At(left, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const Item traded, Admit(tradable, resolved.notional, resolved.level, "notional",
                                           GrossOf(reserved) - GrossOf(rest)));
  const Money npv = ToMoney(NpvOf(traded));
  PLIMSOLL_TRY(Record(node, TradeFact{fill.id, deal, resolved, npv, fill.order, fill.price}));
  if (open > Decimal()) portfolio_.Post(reserved, Holding::kOrder, Direction::kOff);
  if (left > Decimal()) portfolio_.Post(rest, Holding::kOrder, Direction::kOn);
  if (!tree_.faulty()) portfolio_.Post(traded, Holding::kTrade, Direction::kOn);
  return Booked{npv};
}

}  // namespace plimsoll
