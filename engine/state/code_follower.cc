#include "plimsoll/engine/state/code_follower.h"

#include "plimsoll/engine/accounts/account_terms.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {
namespace {

// Posts the holdings that a fact names, as the ledger has them now. It stops at the first error.
class TouchedPoster {
 public:
  TouchedPoster(const AccountHandle& account, Direction direction)
      : account_(account), direction_(direction) {}

  void Order(const OrderId& id) {
    if (status_.ok()) status_ = PostOrder(account_, id);
  }
  void OrderOf(const AccountId& owner, const OrderId& id) {
    if (status_.ok())
      status_ = PostOrder(account_.At(account_.tree().Find(owner).value_or(kCodeNode)), id);
  }
  void Trade(const TradeId& id) {
    if (status_.ok()) status_ = PostTrade(id);
  }
  void Balance(const std::string& asset) {
    if (status_.ok()) status_ = PostBalance(asset);
  }

  const absl::Status& status() const { return status_; }

 private:
  absl::Status Post(const absl::StatusOr<Item>& item, HeldAs held_as) const {
    PLIMSOLL_TRY(item.status());
    if (direction_ == Direction::kOn && !account_.portfolio().HasRoomFor(*item)) return TooLarge();
    account_.portfolio().Post(*item, held_as, direction_);
    return absl::OkStatus();
  }

  absl::Status PostOrder(const AccountHandle& owner, const OrderId& id) const {
    const OrderState* order = owner.ledger().Find(id);
    if (order == nullptr || !order->open) return absl::OkStatus();
    return Post(ReservedBy(owner, *order), HeldAs::kOrder);
  }

  absl::Status PostTrade(const TradeId& id) const {
    const TradeState* trade = account_.ledger().Find(id);
    if (trade == nullptr) return absl::OkStatus();
    const Deal& deal = trade->booked.deal;
    // A net position is not taken off. It is set anew once the fact has been applied.
    const bool netted = FormOf(deal).nets_into_position;
    if (netted ? direction_ == Direction::kOff : !trade->held) return absl::OkStatus();
    PLIMSOLL_ASSIGN(const PricedDeal priced, account_.Price(deal, trade->Terms(), HeldAs::kTrade));
    if (!netted) {
      return Post(priced.At(trade->resolved.notional, trade->resolved.level, "notional"),
                  HeldAs::kTrade);
    }
    return account_.portfolio().SetPosition(priced, account_.ledger().PositionIn(deal.instrument))
               ? absl::OkStatus()
               : TooLarge();
  }

  absl::Status PostBalance(const std::string& asset) const {
    PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(account_.market(), asset));
    return Post(priced.At(account_.tree().ledger(kCodeNode).Balance(asset), {}, asset),
                HeldAs::kCollateral);
  }

  const AccountHandle& account_;
  const Direction direction_;
  absl::Status status_;
};

absl::Status PostTouched(const AccountHandle& account, const Fact& fact, Direction direction) {
  if (account.tree().faulty()) return absl::OkStatus();
  TouchedPoster poster(account, direction);
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        // Any other kind must say what it touches, or this does not compile.
        if constexpr (!std::is_same_v<Kind, AccountTerms> && !std::is_same_v<Kind, ForgetFact>)
          kind.ForEachTouched(poster);
      },
      fact);
  return poster.status();
}

}  // namespace

absl::Status FollowFact(SettlementCode& code, const AccountId& about, const Fact& fact,
                        Workspace& workspace) {
  const auto* terms = std::get_if<AccountTerms>(&fact);
  if (terms != nullptr && code.tree().Fits(*terms))
    return SetAccountTerms(code, *terms, workspace).status();
  const AccountHandle account(code, code.tree().Find(about).value_or(kCodeNode), workspace);
  PLIMSOLL_TRY(PostTouched(account, fact, Direction::kOff));
  PLIMSOLL_TRY(code.Apply(about, fact));
  return PostTouched(account, fact, Direction::kOn);
}

}  // namespace plimsoll
