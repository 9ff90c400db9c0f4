#pragma once

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {

// One account, A, on the paper market.
struct PaperBook {
  explicit PaperBook(std::string_view more_toml = "") : book(PaperMarket(more_toml)) {
    Must(book.OpenAccount(account));
  }

  void Fund(std::string_view amount, const std::string& asset = "RUB") {
    Deposit(book, account, amount, asset);
  }
  absl::StatusOr<TradeResult> Trade(const std::string& id, const Deal& deal) {
    return book.BookTrade({account, TradeId(id), deal});
  }
  absl::StatusOr<Decision> Place(const std::string& id, const Deal& deal) {
    return book.PlaceOrder({account, OrderId(id), deal});
  }
  Reason ReasonFor(const std::string& id, const Deal& deal) { return Must(Place(id, deal)).reason; }
  absl::StatusOr<Decision> Amend(const std::string& id, const std::string& order,
                                 std::optional<Decimal> notional,
                                 std::optional<Decimal> price = std::nullopt) {
    return book.AmendOrder({account, RequestId(id), OrderId(order), notional, price});
  }
  absl::StatusOr<CancelResult> Cancel(const std::string& id, const std::string& order) {
    return book.CancelOrder({account, RequestId(id), OrderId(order)});
  }
  absl::StatusOr<TradeResult> Fill(const std::string& id, const std::string& order,
                                   std::string_view notional,
                                   std::optional<Decimal> price = std::nullopt) {
    return book.FillOrder({account, TradeId(id), OrderId(order), Number(notional), price});
  }
  AccountLimit State() const { return Must(book.GetLimit(account)); }
  Money Limit() const { return State().parts.limit; }

  Book book;
  AccountId account{"A"};
};

}  // namespace plimsoll
