#include "plimsoll/tests/support/random_book.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

template <typename T>
const T& AnyOf(const std::vector<T>& all, Dice& dice) {
  return all[static_cast<size_t>(dice.From(0, static_cast<int>(all.size()) - 1))];
}

}  // namespace

RandomBook::RandomBook(const std::shared_ptr<const Market>& market,
                       const std::vector<uint64_t>& steps, bool price_advantage)
    : book(market), accounts{account} {
  Deposit(book, account, "150000000");
  for (const AccountTerms& terms : std::vector<AccountTerms>{
           {AccountId("B1"), account, Decimal(30'000'000)},
           {AccountId("B2"), account},
           {AccountId("S1"), AccountId("B1"), Decimal(10'000'000), price_advantage},
           {AccountId("S2"), AccountId("B1"), std::nullopt},
           {AccountId("S3"), AccountId("B2"), Decimal(15'000'000), price_advantage}}) {
    Must(book.DefineAccount(terms));
    accounts.push_back(terms.account);
  }
  for (const uint64_t seed : steps) Step(seed);
}

Order RandomBook::Draw(Dice& dice, const std::string& id, bool seasoned) const {
  const int market = dice.From(0, 5);
  if (market < 2) return {account, OrderId(id), RandomDeal(dice, seasoned)};
  if (market == 2) return {account, OrderId(id), RandomCommodityDeal(dice)};
  return {AnyOf(accounts, dice), OrderId(id), RandomListedDeal(dice)};
}

void RandomBook::Step(uint64_t seed) {
  const std::string id = std::to_string(++steps_taken_);
  Dice dice(seed + steps_taken_);
  const int kind = dice.From(0, 9);
  if (kind == 0 && dice.OneIn(3)) {
    MoveBound(id, dice);
  } else if (kind == 0) {
    const std::string asset = dice.Pick({"RUB", "USD", "EUR", "WHEAT"});
    const int most = asset == "WHEAT" ? 100'000 : 50'000'000;
    Must(book.MoveCollateral({account, RequestId(id), asset, dice.Hundredths(-most, most)}));
  } else if (kind < 3) {
    const Order drawn = Draw(dice, id, true);
    Must(book.BookTrade({drawn.account, TradeId(id), drawn.deal}));
    if (dice.OneIn(6)) Must(book.TerminateTrade({drawn.account, RequestId(id), TradeId(id)}));
  } else if (kind < 6 || orders.empty()) {
    orders.push_back(Draw(dice, id, false));
    decisions.push_back(Must(book.PlaceOrder(orders.back())));
  } else {
    ChangeOrder(kind, id, dice);
  }
}

void RandomBook::ChangeOrder(int kind, const std::string& id, Dice& dice) {
  const Order& order = AnyOf(orders, dice);
  const Deal& deal = order.deal;
  const Decimal whole = Must(deal.notional ? deal.notional : deal.quantity);
  const Decimal size = Decimal::FromNanos((whole.nanos() * dice.From(1, 130) / 100) + 1);
  std::optional<Decimal> price;
  if (deal.product == Product::kFxForward && dice.OneIn(2)) price = dice.Hundredths(6'200, 6'600);
  if (!(OtcFormOf(deal) != nullptr) && dice.OneIn(2)) {
    price = std::get<Decimal>(Must(deal.price)) + dice.Hundredths(-99, 99);
  }
  if (kind == 6) {
    Must(book.CancelOrder({order.account, RequestId(id), order.id}));
  } else if (kind == 7) {
    const auto amended = book.AmendOrder({order.account, RequestId(id), order.id, size, price});
    if (!absl::IsFailedPrecondition(amended.status())) decisions.push_back(Must(amended));
  } else {
    Must(book.FillOrder({order.account, TradeId(id), order.id, size, price}));
  }
}

void RandomBook::MoveBound(const std::string& id, Dice& dice) {
  const Bound side = dice.Pick({Bound::kLower, Bound::kUpper});
  if (dice.OneIn(2)) {
    Must(book.WidenLimit({RequestId(id), dice.Pick({"USD-SEP", "OIL-SEP"}), side}));
  } else {
    Must(book.ShiftBounds(
        {RequestId(id), {"WHEAT", dice.Pick({ShiftKind::kPrice, ShiftKind::kSwap}), side, 30}}));
  }
}

std::unique_ptr<RandomBook> SeededBook(uint64_t seed) {
  return std::make_unique<RandomBook>(seed % 2 == 0 ? SampleMarket() : GroupedMarket(),
                                      std::vector<uint64_t>(seed * 7 % 90, 1'000 * seed));
}

Portfolio RandomBook::Sums() const { return SumsOf(book, account); }

AccountLimit RandomBook::State() const { return Must(book.GetLimit(account)); }

}  // namespace plimsoll
