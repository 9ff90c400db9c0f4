#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/commands/orders.h"

// The questions with which a gateway finds out what has become of its orders.
namespace plimsoll {

struct OrderQuery {
  AccountId account;
  OrderId order;
};

// An order that a clearing has ended counts as cancelled.
enum class OrderStage : uint8_t { kOpen, kFilled, kCancelled, kRefused };

constexpr Names<OrderStage, 4> NamesOf(OrderStage /*tag*/) {
  return {{{OrderStage::kOpen, "open"},
           {OrderStage::kFilled, "filled"},
           {OrderStage::kCancelled, "cancelled"},
           {OrderStage::kRefused, "refused"}}};
}

struct OrderStatus {
  AccountId code;
  AccountId account;
  OrderId id;
  OrderStage stage = OrderStage::kOpen;
  Reason reason = Reason::kUnspecified;  // This is why it was accepted or refused.
  Deal deal;                             // These are its terms as last amended.
  Decimal filled;
  Decimal open_notional;
  std::optional<Date> good_until;
  std::string session;

  bool operator==(const OrderStatus&) const = default;
};

// Asks for the open orders that match all the fields that are given.
struct OpenOrdersQuery {
  static constexpr size_t kLargestPage = 1'000;

  AccountId account;  // Its brokers and sections are included.
  std::string instrument;
  std::string session;
  size_t page_size = kLargestPage;
  std::string page_token;  // This is empty for the first page, and then the last page's token.
};

// The orders are sorted by code, account and id.
struct OpenOrdersPage {
  std::vector<OrderStatus> orders;
  std::string next_page_token;  // It is empty on the last page.
};

// Tokens sort as their orders do, since no name has a character that sorts before a line's end.
inline std::string PageTokenAfter(const OrderStatus& order) {
  return order.code.text() + '\n' + order.account.text() + '\n' + order.id.text();
}

}  // namespace plimsoll
