#include "plimsoll/engine/accounts/reposting.h"

#include "plimsoll/engine/accounts/account_terms.h"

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
    if (status_.ok()) status_ = PostOrder(HandleOf(owner), id);
  }
  void Trade(const TradeId& id) {
    if (status_.ok()) status_ = PostTrade(account_, id);
  }
  void TradeOf(const AccountId& owner, const TradeId& id) {
    if (status_.ok()) status_ = PostTrade(HandleOf(owner), id);
  }
  void PositionOf(const AccountId& owner, const std::string& instrument) {
    if (status_.ok()) status_ = PostPosition(HandleOf(owner), instrument);
  }
  void Balance(const std::string& asset) {
    if (status_.ok()) status_ = PostBalance(asset);
  }

  const absl::Status& status() const { return status_; }

 private:
  AccountHandle HandleOf(const AccountId& owner) const {
    return account_.At(account_.tree().Find(owner).value_or(kCodeNode));
  }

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

  absl::Status PostTrade(const AccountHandle& owner, const TradeId& id) const {
    const TradeState* trade = owner.ledger().Find(id);
    if (trade == nullptr) return absl::OkStatus();
    const Deal& deal = trade->booked.deal;
    if (FormOf(deal).nets_into_position) return PostPosition(owner, deal.instrument);
    if (!trade->held) return absl::OkStatus();
    PLIMSOLL_ASSIGN(const PricedDeal priced, owner.Price(deal, trade->Terms(), HeldAs::kTrade));
    return Post(priced.At(trade->resolved.notional, trade->resolved.level, "notional"),
                HeldAs::kTrade);
  }

  // A net position is not taken off. It is set anew once the fact has been applied.
  absl::Status PostPosition(const AccountHandle& owner, const std::string& instrument) const {
    if (direction_ == Direction::kOff) return absl::OkStatus();
    const Deal deal{.product = Product::kListed, .instrument = instrument};
    PLIMSOLL_ASSIGN(const PricedDeal priced, owner.Price(deal, {}, HeldAs::kTrade));
    return owner.portfolio().SetPosition(priced, owner.ledger().PositionIn(instrument))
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

struct WantedFinder {
  void Order(const OrderId& id) const { OrderOf(about, id); }
  void OrderOf(const AccountId& owner, const OrderId& id) const {
    wanted[owner].orders.push_back(id);
  }
  void Trade(const TradeId& id) const { TradeOf(about, id); }
  void TradeOf(const AccountId& owner, const TradeId& id) const {
    wanted[owner].trades.push_back(id);
  }
  void PositionOf(const AccountId& owner, const std::string& instrument) const {
    wanted[owner].positions.push_back(instrument);
  }
  void Balance(const std::string& /*asset*/) const {}

  const AccountId& about;
  std::map<AccountId, Wanted>& wanted;
};

template <typename Touch>
void ForEachTouchedBy(const Fact& fact, Touch& touch) {
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        // Any other kind must say what it touches, or this does not compile.
        if constexpr (!std::is_same_v<Kind, AccountTerms> && !std::is_same_v<Kind, ForgetFact>)
          kind.ForEachTouched(touch);
      },
      fact);
}

absl::Status PostTouched(const AccountHandle& account, const Fact& fact, Direction direction) {
  if (account.tree().faulty()) return absl::OkStatus();
  TouchedPoster poster(account, direction);
  ForEachTouchedBy(fact, poster);
  return poster.status();
}

}  // namespace

absl::StatusOr<Item> ReservedBy(const AccountHandle& account, const OrderState& order) {
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  account.Price(order.placed.deal, order.Terms(), HeldAs::kOrder));
  return priced.At(order.OpenNotional(), order.resolved.level, "notional");
}

void AddWanted(const AccountId& about, const Fact& fact, std::map<AccountId, Wanted>& wanted) {
  const WantedFinder finder{about, wanted};
  ForEachTouchedBy(fact, finder);
}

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
