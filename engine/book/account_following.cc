// Following another copy's facts: what a fact touches comes off the sums, and goes on again after
// it.

#include "plimsoll/engine/book/account.h"

namespace plimsoll {

absl::Status SettlementCode::PostChecked(const absl::StatusOr<Item>& item, HeldAs held_as,
                                         Direction direction) {
  PLIMSOLL_TRY(item.status());
  if (direction == Direction::kOn && !portfolio_.HasRoomFor(*item)) return TooLarge();
  portfolio_.Post(*item, held_as, direction);
  return absl::OkStatus();
}

absl::Status SettlementCode::PostOrder(Node node, const OrderId& id, Direction direction,
                                       Workspace& workspace) {
  const OrderState* order = tree_.ledger(node).Find(id);
  if (order == nullptr || !order->open) return absl::OkStatus();
  return PostChecked(ReservedBy(node, *order, workspace), HeldAs::kOrder, direction);
}

absl::Status SettlementCode::PostTrade(Node node, const TradeId& id, Direction direction,
                                       Workspace& workspace) {
  const TradeState* trade = tree_.ledger(node).Find(id);
  if (trade == nullptr) return absl::OkStatus();
  const Deal& deal = trade->booked.deal;
  if (FormOf(deal).nets_into_position ? direction == Direction::kOff : !trade->held)
    return absl::OkStatus();
  PLIMSOLL_ASSIGN(const PricedDeal priced, Price(node, deal, trade->Terms(), workspace));
  if (!FormOf(deal).nets_into_position)
    return PostChecked(priced.At(trade->resolved.notional, trade->resolved.level, "notional"),
                       HeldAs::kTrade, direction);

  const bool fits = portfolio_.SetPosition(priced, tree_.ledger(node).PositionIn(deal.instrument));
  return fits ? absl::OkStatus() : TooLarge();
}

absl::Status SettlementCode::PostBalance(const std::string& asset, Direction direction) {
  PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(*market_, asset));
  return PostChecked(priced.At(tree_.ledger(kCodeNode).Balance(asset), {}, asset),
                     HeldAs::kCollateral, direction);
}

absl::Status SettlementCode::PostTouched(Node node, const Fact& fact, Direction direction,
                                         Workspace& workspace) {
  if (tree_.faulty()) return absl::OkStatus();
  if (const auto* order = std::get_if<OrderFact>(&fact))
    return PostOrder(node, order->id, direction, workspace);
  if (const auto* change = std::get_if<OrderChangeFact>(&fact))
    return PostOrder(node, change->change.order, direction, workspace);
  if (const auto* move = std::get_if<CollateralFact>(&fact))
    return PostBalance(move->move.asset, direction);
  if (const auto* trade = std::get_if<TradeFact>(&fact)) {
    PLIMSOLL_TRY(PostOrder(node, trade->order, direction, workspace));
    return PostTrade(node, trade->id, direction, workspace);
  }
  if (const auto* end = std::get_if<TradeEndFact>(&fact)) {
    PLIMSOLL_TRY(PostTrade(node, end->termination.trade, direction, workspace));
    return PostBalance(end->asset, direction);
  }
  if (const auto* restriction = std::get_if<RestrictionFact>(&fact)) {
    for (const auto& [account, order] : restriction->cancelled)
      PLIMSOLL_TRY(PostOrder(tree_.Find(account).value_or(kCodeNode), order, direction, workspace));
  }
  return absl::OkStatus();
}

absl::Status SettlementCode::Follow(const AccountId& about, const Fact& fact,
                                    Workspace& workspace) {
  const auto* terms = std::get_if<AccountTerms>(&fact);
  if (terms != nullptr && tree_.Fits(*terms)) return Define(*terms, workspace).status();
  const Node node = tree_.Find(about).value_or(kCodeNode);
  PLIMSOLL_TRY(PostTouched(node, fact, Direction::kOff, workspace));
  PLIMSOLL_TRY(tree_.Apply(about, fact));
  std::visit([&](const auto& kind) { NoteIfRefusal(node, kind); }, fact);
  return PostTouched(node, fact, Direction::kOn, workspace);
}

}  // namespace plimsoll
