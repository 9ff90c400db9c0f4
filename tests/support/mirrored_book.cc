#include "plimsoll/tests/support/mirrored_book.h"

namespace plimsoll {
namespace {

NamedValues AsDecimals(const MirroredExchange::Values& values) {
  NamedValues decimals;
  for (const auto& [name, value] : values) decimals[name] = Decimal(value);
  return decimals;
}

}  // namespace

BookCopies::BookCopies(Book& primary)
    : primary_(primary),
      replayed_(CopyState(primary)),
      follower_(Must(RebuildBook(replayed_, {}))) {
  KeepChangesIn(this, primary);
}

absl::Status BookCopies::Keep(const BookChange& change) {
  const std::scoped_lock lock(mutex_);
  changes_.push_back(change);
  return absl::OkStatus();
}

void BookCopies::Check() {
  for (; followed_ < changes_.size(); ++followed_) {
    Must(Follow(*follower_, changes_[followed_]));
    Must(replayed_.Apply(changes_[followed_]));
  }
  const std::unique_ptr<Book> replay = Must(RebuildBook(replayed_, {}));
  const std::unique_ptr<Book> snapshot = Must(RebuildBook(CopyState(primary_), {}));
  for (const auto& [name, copy] : {std::pair{"follower", follower_.get()},
                                   {"replay", replay.get()},
                                   {"snapshot", snapshot.get()}}) {
    INFO(name);
    CHECK(DescribeBook(*copy) == DescribeBook(primary_));
    CHECK(copy->ListLimits() == primary_.ListLimits());
    CHECK(copy->Reconcile() == primary_.Reconcile());
    CHECK(Must(copy->ListOrders({})).orders == Must(primary_.ListOrders({})).orders);
    CHECK(Must(copy->ListCalls({.with_ended = true})) ==
          Must(primary_.ListCalls({.with_ended = true})));
  }
  for (const AccountLimit& limit : primary_.ListLimits()) {
    if (limit.level == AccountLevel::kCode) CHECK(EqualsRebuild(primary_, limit.account));
  }
  for (const Reconciliation::Asset& asset : primary_.Reconcile().assets)
    CHECK(asset.Total() == Decimal());
}

std::string DescribeBook(const Book& book) {
  std::string text;
  for (const AccountLimit& limit : book.ListLimits()) {
    text += fmt::format("{}: {}\n", limit.account.text(), limit.parts.limit.amount().ToString());
    const Positions held = Must(book.ListPositions(limit.account));
    for (const auto& [asset, amount] : held.collateral)
      text += fmt::format(" {} {}\n", amount.ToString(), asset);
    for (const auto& [id, deal, value] : held.trades)
      text += fmt::format(" {}: {} = {}\n", id.text(), ToString(deal), value.amount().ToString());
    for (const Positions::OpenOrder& order : held.orders)
      text += fmt::format(" order {}: {}\n", order.id.text(), order.open_notional.ToString());
    for (const auto& [in, instrument, quantity, price] : held.listed)
      text += fmt::format(" {} {} at {}\n", quantity.ToString(), instrument, price.ToString());
  }
  return text;
}

Decimal BalanceOf(const Book& book, const AccountId& code, const std::string& asset) {
  for (const Positions::Balance& balance : Must(book.ListPositions(code)).collateral) {
    if (balance.asset == asset) return balance.amount;
  }
  return {};
}

MirroredExchange::MirroredExchange(const std::string& more_tables) : PaperExchange(more_tables) {
  Must(book.OpenAccount(other_side));
  Deposit(book, other_side, "1000000");
}

void MirroredExchange::Match(const AccountId& in, const std::string& id, Deal deal) {
  Must(book.BookTrade({in, TradeId(id), deal}));
  deal.side = deal.side == Side::kBuy ? Side::kSell : Side::kBuy;
  Must(book.BookTrade({other_side, TradeId(id), deal}));
}

void MirroredExchange::Clear(std::string_view day, const Values& values) {
  Must(book.RunClearing({NewId(), Day(day), AsDecimals(values)}));
}

void MirroredExchange::Tick(const Values& values) {
  REQUIRE(Must(book.SetPrices(AsDecimals(values))).refused.empty());
}

}  // namespace plimsoll
