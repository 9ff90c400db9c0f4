#pragma once

#include <span>

#include "plimsoll/bench/results.h"
#include "plimsoll/engine/book/book.h"

namespace plimsoll {

// Times the placing of orders on `target`, with `prefix` added to their ids, and then cancels them
// on `book`. Either may be a Book or a client. Returns the decisions.
template <typename Target, typename Canceller>
absl::StatusOr<std::vector<Decision>> PlaceAndCancel(Target& target, Canceller& book,
                                                     std::span<const Order> given,
                                                     std::string_view prefix,
                                                     std::vector<double>& microseconds) {
  std::vector<Order> orders(given.begin(), given.end());
  for (Order& order : orders) order.id = OrderId(fmt::format("{}{}", prefix, order.id.text()));
  std::vector<Decision> decisions;
  decisions.reserve(orders.size());
  for (const Order& order : orders) {
    PLIMSOLL_ASSIGN(decisions.emplace_back(), Timed(microseconds, [&] {
                      return target.PlaceOrder(order, Figures::kDecision);
                    }));
    if (decisions.back().repeated) return absl::InternalError("an order was placed twice");
  }
  for (const Order& order : orders) {
    PLIMSOLL_TRY(book.CancelOrder({order.account, RequestId(order.id.text()), order.id}).status());
  }
  return decisions;
}

}  // namespace plimsoll
